# siftql on OpenSearch and Valkey, on one machine: SIFTQL_ADMIN_KEY=... docker compose up
# Only the gateways' ports are published. docs/scaling.md says what production needs beyond this.
services:
  gateway:
    build: .
    command: ["serve", "--host", "0.0.0.0"]
    environment:
      SIFTQL_ADMIN_KEY: ${SIFTQL_ADMIN_KEY:?Set SIFTQL_ADMIN_KEY to a long random string}
      SIFTQL_OPENSEARCH: http://opensearch:9200
      SIFTQL_REDIS: redis://valkey:6379
    ports:
      - "127.0.0.1:4000-4001:4000"
    deploy:
      replicas: 2
    depends_on:
      opensearch:
        condition: service_healthy
      valkey:
        condition: service_healthy
    # Longer than --drain-ms. Docker's default of 10 seconds would cut requests off.
    stop_grace_period: 30s
    restart: unless-stopped

  opensearch:
    image: opensearchproject/opensearch:3.5.0
    environment:
      discovery.type: single-node
      OPENSEARCH_JAVA_OPTS: -Xms1g -Xmx1g
      DISABLE_INSTALL_DEMO_CONFIG: "true"
      DISABLE_SECURITY_PLUGIN: "true"
    ulimits:
      nofile: 65536
    volumes:
      - opensearch:/usr/share/opensearch/data
    healthcheck:
      test:
        ["CMD", "curl", "--fail", "--silent", "http://localhost:9200/_cluster/health?wait_for_status=yellow&timeout=4s"]
      interval: 5s
      retries: 60
    restart: unless-stopped

  # It needs no volume: it holds no documents, and a restart expires the change log's cursors in any case.
  valkey:
    image: valkey/valkey:9
    command: ["valkey-server", "--save", "", "--maxmemory-policy", "noeviction"]
    healthcheck:
      test: ["CMD", "valkey-cli", "ping"]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  opensearch:
