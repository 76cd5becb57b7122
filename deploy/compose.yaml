# Three replicas of one node, and their PostgreSQL. docs/replicas.md says how to make the three files in secrets/.
name: validator-oracle

services:
  oracle:
    build: ..
    image: validator-oracle
    command: [start, --config, /run/secrets/settings.yaml]
    deploy:
      replicas: 3
    environment:
      # The image names a SQLite file, and the environment wins over the settings file unless it is empty.
      ORACLE_DATABASE_URL: ""
      ORACLE_PRIVATE_KEY: file:/run/secrets/key
    secrets: [settings.yaml, key]
    # A port for each replica. Put your proxy in front of them.
    ports: ["127.0.0.1:8080-8082:8080"]
    depends_on:
      postgres: { condition: service_healthy }
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: oracle
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres-password
    secrets: [postgres-password]
    volumes: ["store:/var/lib/postgresql/data"]
    shm_size: 256mb
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=oracle]
      interval: 5s
      retries: 20
    restart: unless-stopped

secrets:
  settings.yaml: { file: secrets/settings.yaml }
  key: { file: secrets/key }
  postgres-password: { file: secrets/postgres-password }

volumes:
  store:
