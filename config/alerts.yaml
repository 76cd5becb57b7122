# Prometheus alert rules. Name this file under `rule_files`, and scrape /metrics as the job `validator-oracle`.
# docs/operating.md says what to do about each.
groups:
  - name: validator-oracle
    rules:
      - alert: OracleDown
        expr: up{job="validator-oracle"} == 0 or absent(up{job="validator-oracle"})
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The service does not answer." }

      - alert: OracleNotReady
        expr: oracle_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The service cannot do its job. /ready says why." }

      - alert: OracleRequestsWaiting
        # Longer than ORACLE_RETRY_FOR, so that an API that is down does not raise it.
        expr: oracle_oldest_open_request_seconds > 900
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "A request has been open for {{ $value | humanizeDuration }}." }

      - alert: OracleChainStalled
        # Raise this for a chain that makes no blocks while it is idle.
        expr: time() - (oracle_chain_time_seconds > 0) > 300
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The latest block that any provider shows is {{ $value | humanizeDuration }} old." }

      - alert: OracleRequestsMissing
        expr: oracle_missing_requests > 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "No provider shows the logs of {{ $value }} requests." }

      - alert: OracleProvidersFailing
        expr: >
          sum by (job, instance) (rate(oracle_rpc_calls_total{outcome=~"outage|rate-limit"}[15m]))
          / sum by (job, instance) (rate(oracle_rpc_calls_total[15m])) > 0.02
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "{{ $value | humanizePercentage }} of the calls to providers fail." }

      - alert: OracleWalletRunningOut
        expr: predict_linear(oracle_balance_wei[6h], 3 * 86400) < 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "At this rate {{ $labels.address }} is empty within three days." }

      - alert: OracleTransactionsLost
        expr: increase(oracle_transactions_total{event=~"reverted|displaced"}[1h]) > 0
        labels: { severity: warning }
        annotations: { summary: "A transaction was {{ $labels.event }}." }

      - alert: OracleManyErrors
        expr: >
          sum by (job, validator) (increase(oracle_verdicts_total{outcome="error"}[1h])) > 5
          and sum by (job, validator) (increase(oracle_verdicts_total{outcome="error"}[1h]))
          / sum by (job, validator) (increase(oracle_verdicts_total[1h])) > 0.2
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Over a fifth of the verdicts of {{ $labels.validator }} are errors." }

      - alert: OracleRequestsHeld
        expr: oracle_open_requests{state="held"} > 0
        for: 1h
        labels: { severity: info }
        annotations: { summary: "{{ $value }} requests are over budget or not served, and will expire." }

      - alert: OraclePassesUndelivered
        expr: oracle_undelivered_passes > 0
        for: 1h
        labels: { severity: info }
        annotations: { summary: "{{ $value }} passes have not been paid, because their callback fails." }

      - alert: OraclePeerDown
        expr: oracle_peer_up == 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "The peer {{ $labels.peer }} gives no sound reply." }

      - alert: OraclePeersDisagree
        expr: increase(oracle_disagreements_total[1h]) > 0
        labels: { severity: warning }
        annotations: { summary: "A peer reached another outcome than this node." }
