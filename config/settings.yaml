## Every setting, with its default. Copy this file, take the # off what you change, and run:
##   validator-oracle start --config settings.yaml
## The environment wins over this file. Paths start at this file's folder.

## ---- Chain ----

## The chain's providers, HTTP or WebSocket, in order of preference. (ORACLE_RPC_URL)
# rpcUrl:

## How long a provider may take before the next is asked. (ORACLE_RPC_TIMEOUT)
# rpcTimeout: 8s

## Refuse to start on any other chain. (ORACLE_CHAIN_ID)
# chainId:

## The oracle contract. (ORACLE_ADDRESS)
# address:

## The Functions router. Without it, Functions requests are not served. (ORACLE_FUNCTIONS_ROUTER)
# functionsRouter:

## Blocks to wait before judging. The default suits the chain. (ORACLE_CONFIRMATIONS)
# confirmations:

## How deep a sent transaction is followed, to be sent again after a reorg. The default suits the chain.
## (ORACLE_FINALITY_BLOCKS)
# finalityBlocks:

## How often to look for requests. By default, a little more than once a block. (ORACLE_POLL_INTERVAL)
# pollInterval:

## The most blocks in one eth_getLogs call. (ORACLE_MAX_LOG_RANGE)
# maxLogRange: 5000

## Other chains that validators may read, as NAME=URL. (ORACLE_OTHER_CHAINS)
# otherChains:

## ---- Keys ----

## The key that signs results, and by default sends them: hex, file:PATH, web3signer:URL or aws-kms:KEY_ID.
## (ORACLE_PRIVATE_KEY)
# privateKey:

## Keys that send transactions and pay their gas, in the same forms. (ORACLE_SENDER_KEYS)
# senderKeys:

## The password of every key file that is an encrypted keystore. (ORACLE_KEYSTORE_PASSWORD)
# keystorePassword:

## A file whose first line is that password. (ORACLE_KEYSTORE_PASSWORD_FILE)
# keystorePasswordFile:

## ---- Service ----

## The store: a SQLite file's path, or `postgres://…`. (ORACLE_DATABASE_URL)
# databaseUrl: data/oracle.db

## Where a new store starts to read, if providers lack older logs. By default, where the contract was deployed.
## (ORACLE_FIRST_BLOCK)
# firstBlock:

## How long a request is kept after it has ended. (ORACLE_KEEP_FOR)
# keepFor: 90d

## The HTTP port. (ORACLE_PORT)
# port: 8080

## The address that the HTTP server listens on. (ORACLE_HOST)
# host: 0.0.0.0

## The least level that is logged. (ORACLE_LOG_LEVEL)
# logLevel: info

## ---- Configs ----

## A folder of configs, served beside those registered through the API. (ORACLE_CONFIGS_DIR)
# configsDir:

## Secrets for the configs in that folder: one `<organization>.env` each. (ORACLE_SECRETS_DIR)
# secretsDir:

## Your own validators: paths that start with `.` or `/`, or packages. (ORACLE_PLUGINS)
# plugins:

## ---- Judging ----

## How long one attempt of a validator may take. (ORACLE_JUDGE_TIMEOUT)
# judgeTimeout: 60s

## How long a request is tried again before it ends as an error. (ORACLE_RETRY_FOR)
# retryFor: 10m

## The most requests that one process judges at once. (ORACLE_JUDGE_CONCURRENCY)
# judgeConcurrency: 512

## The most requests of one organization, or one subscription, that one process judges at once.
## (ORACLE_JUDGE_CONCURRENCY_PER_ORGANIZATION)
# judgeConcurrencyPerOrganization: 32

## Hosts that may be called though they are private or plain HTTP, each with or without a port.
## (ORACLE_ALLOW_HOSTS)
# allowHosts:

## The most calls at once that one API gets from one process. (ORACLE_CALLS_PER_HOST)
# callsPerHost: 64

## ---- Validators ----

## How long a source may run, its HTTP calls included. (ORACLE_SANDBOX_TIMEOUT)
# sandboxTimeout: 10s

## The most memory of one run of a source. (ORACLE_SANDBOX_MEMORY_MB)
# sandboxMemoryMb: 128

## The most bytes that a Functions source may return. (ORACLE_SANDBOX_RESULT_BYTES)
# sandboxResultBytes: 256

## The most HTTP calls of one run. (ORACLE_SANDBOX_CALLS)
# sandboxCalls: 5

## How long one HTTP call of a source may take. (ORACLE_SANDBOX_CALL_TIMEOUT)
# sandboxCallTimeout: 9s

## The longest URL that a source may call. (ORACLE_SANDBOX_URL_LENGTH)
# sandboxUrlLength: 2048

## The largest body that a source may send. (ORACLE_SANDBOX_BODY_BYTES)
# sandboxBodyBytes: 2048

## The largest reply that a source may receive. (ORACLE_SANDBOX_REPLY_BYTES)
# sandboxReplyBytes: 2097152

## The most chain reads of one run of a script. (ORACLE_SANDBOX_CHAIN_READS)
# sandboxChainReads: 100

## The most sources that may compute for long at once; by default the number of cores, from 2 to 8.
## (ORACLE_SANDBOX_WORKERS)
# sandboxWorkers:

## The most threads that analyse and run claimers' bytecode. (ORACLE_EVM_WORKERS)
# evmWorkers: 2

## How long one analysis or run of bytecode may take before it is an error. (ORACLE_EVM_TIMEOUT)
# evmTimeout: 30s

## A folder of `soljson-v<version>.js` files. Downloads are kept there too. (ORACLE_COMPILERS_DIR)
# compilersDir: data/compilers

## Where a missing compiler is downloaded from, beside its `list.json`, or `none`. What it serves is run.
## (ORACLE_COMPILER_URL)
# compilerUrl: https://binaries.soliditylang.org/emscripten-wasm32/

## How long one compilation may take. (ORACLE_COMPILE_TIMEOUT)
# compileTimeout: 45s

## The most compilations at once; each may take up to 2 GB. (ORACLE_COMPILE_WORKERS)
# compileWorkers: 2

## URLs to which a CID is added, tried in order, or `none`. (ORACLE_IPFS_GATEWAY)
# ipfsGateway: https://ipfs.io/ipfs/

## URLs to which a Swarm hash is added, tried in order, or `none`. (ORACLE_SWARM_GATEWAY)
# swarmGateway: none

## ---- Sending ----

## The ids of the organizations that are served, or `all`. Needed on any chain but a dev chain.
## (ORACLE_ORGANIZATIONS)
# organizations:

## The most gas spent on validations in a day (UTC). No limit by default. (ORACLE_DAILY_GAS)
# dailyGas:

## The same, for each organization. (ORACLE_DAILY_GAS_PER_ORGANIZATION)
# dailyGasPerOrganization:

## The highest price that is ever offered for gas. (ORACLE_MAX_FEE_GWEI)
# maxFeeGwei: 500

## The lowest tip that is offered. The default suits the chain. (ORACLE_MIN_TIP_GWEI)
# minTipGwei:

## How long a transaction waits before its price is raised. Three blocks by default. (ORACLE_REPRICE_AFTER)
# repriceAfter:

## The most transactions of one key that wait to be mined. (ORACLE_MAX_IN_FLIGHT)
# maxInFlight: 4

## The most gas that one batch may need. (ORACLE_MAX_BATCH_GAS)
# maxBatchGas: 12000000

## Ask the provider for an estimate before each batch. The default suits the chain. (ORACLE_ESTIMATE_GAS)
# estimateGas:

## ---- API ----

## The URLs at which people reach this node, or a front end of yours. A wallet can sign in only at these; with
## none, only at localhost or this machine's IP address. (ORACLE_PUBLIC_URL)
# publicUrl:

## 32 bytes in hex that encrypt organizations' secrets. Without it, none can be stored. (ORACLE_SECRETS_KEY)
# secretsKey:

## Other keys that secrets may be encrypted with, during a rotation. (ORACLE_OLD_SECRETS_KEYS)
# oldSecretsKeys:

## Makes `/metrics`, `/status` and `/v1/operator` private: they then need it as a bearer token.
## (ORACLE_OPERATOR_TOKEN)
# operatorToken:

## The sites whose pages may call the API. (ORACLE_CORS_ORIGINS)
# corsOrigins: "*"

## The proxies whose X-Forwarded-For tells who is calling: how many stand in front, or their addresses and ranges.
## (ORACLE_TRUSTED_PROXIES)
# trustedProxies: 0

## The calls that one IP address may make to one process. A costly call counts as several.
## (ORACLE_CALLS_PER_MINUTE)
# callsPerMinute: 3000

## The dry runs that one organization may make on one process. (ORACLE_DRY_RUNS_PER_MINUTE)
# dryRunsPerMinute: 30

## ---- Replicas and quorum ----

## The most connections to PostgreSQL that one replica uses for queries. It keeps two more, for wakes and leases.
## (ORACLE_DATABASE_CONNECTIONS)
# databaseConnections: 8

## The URLs of the other signers' nodes. (ORACLE_PEERS)
# peers:

## How long each node has to send a result before the next does. Three blocks by default. (ORACLE_TURN_TIME)
# turnTime:

## ---- Functions ----

## The ids of the Functions subscriptions whose sources are run, or `all`. The requests of others get an error.
## (ORACLE_FUNCTIONS_SUBSCRIPTIONS)
# functionsSubscriptions: all
