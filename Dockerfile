ARG BASE_IMAGE=node:24-bookworm-slim

# The tools that better-sqlite3 needs where it has no prebuilt binary.
FROM ${BASE_IMAGE} AS tools
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates g++ make python3 \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY package.json package-lock.json .npmrc ./

FROM tools AS build
# Give a private registry's settings with --secret id=npmrc,src=$HOME/.npmrc. They stay out of every layer.
RUN --mount=type=secret,id=npmrc,target=/root/.npmrc npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY contracts contracts
COPY validators validators
COPY web web
COPY src src
RUN npm run build && find dist -name '*.map' -delete

FROM tools AS dependencies
# The dev chain is an optional dependency, and is left out with the rest of them.
RUN --mount=type=secret,id=npmrc,target=/root/.npmrc \
    npm ci --omit=dev --omit=optional --omit=peer --ignore-scripts --no-audit --no-fund \
    && npm rebuild better-sqlite3 \
    && cd node_modules/better-sqlite3 \
    && find build -type f ! -name better_sqlite3.node -delete \
    && rm -rf deps src build/Release/obj.target

FROM ${BASE_IMAGE}
WORKDIR /app
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/validator-oracle && install -d -o 1000 -g 1000 /data

# On a large machine, Node 24 would let its space for new objects grow by 90 MB more, for no gain in speed.
ENV NODE_OPTIONS=--max-semi-space-size=16
ENV NODE_ENV=production \
    ORACLE_DATABASE_URL=/data/oracle.db \
    ORACLE_COMPILERS_DIR=/data/compilers
USER 1000:1000
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.ORACLE_PORT || 8080}/health`).then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["validator-oracle"]
CMD ["start"]
