# A trial stack. Its tokens are public, so its ports are bound to loopback.
services:
  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]

  streamwise:
    build: &image
      context: .
      dockerfile: ops/Dockerfile
    depends_on: [kafka]
    environment:
      STREAMWISE_BOOTSTRAP_SERVERS: kafka:19092
      STREAMWISE_TOPIC_PARTITIONS: 2
      STREAMWISE_HTTP_ADMIN_TOKEN: trial-admin
      STREAMWISE_HTTP_SERVING_TOKEN: trial
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["streamwise:/data"]
    stop_grace_period: 60s

  feeder:
    build: *image
    depends_on: [streamwise]
    restart: on-failure
    environment:
      STREAMWISE_BOOTSTRAP_SERVERS: kafka:19092
    entrypoint: [bash, -c]
    command:
      - streamwise simulate --rows 100000000 | while read -r row; do echo "$$row"; sleep 0.01; done | streamwise send - --model shop

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./ops/prometheus:/etc/prometheus:ro"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./ops/grafana/datasource.yml:/etc/grafana/provisioning/datasources/streamwise.yml:ro
      - ./ops/grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/streamwise.yml:ro
      - ./ops/grafana/streamwise.json:/var/lib/grafana/dashboards/streamwise.json:ro

volumes:
  kafka:
  streamwise:
