# A place to try things: `docker compose up --build`, then open the fleet's page, http://localhost:8081/#token=try-ldof
# or the worker's, http://localhost:8080/#token=try-ldof
# The stories also show in Alertmanager, at http://localhost:9093. `--profile notify` sends it every alert too.
# Kafka is on localhost:9092, without authentication, and forgets everything at `docker compose down`.
name: ldof

services:
  alertmanager:
    image: prom/alertmanager:v0.25.0
    ports:
      - '127.0.0.1:9093:9093'

  feed:
    build: .
    depends_on:
      topics:
        condition: service_completed_successfully
    command: [feed, /samples/shuttle.csv, --bootstrap-servers, 'kafka:9092', --topic, events, --rate, '500', --loop]
    read_only: true

  kafka:
    image: apache/kafka:4.2.1
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:9092,OUTSIDE://:29092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    ports:
      - '127.0.0.1:9092:29092'
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'localhost:9092', --list]
      interval: 10s
      timeout: 20s
      retries: 12

  notify:
    build: .
    depends_on:
      topics:
        condition: service_completed_successfully
    command: [notify, --bootstrap-servers, 'kafka:9092', --alertmanager, 'http://alertmanager:9093']
    restart: on-failure
    profiles: [notify]
    read_only: true

  topics:
    image: apache/kafka:4.2.1
    depends_on:
      kafka:
        condition: service_healthy
    command:
      - -ec
      - |
        create() {
          /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 --create --if-not-exists --partitions 4 "$$@"
        }
        create --topic events --config retention.ms=3600000 --config segment.ms=600000
        create --topic ldof-alerts
        create --topic ldof-stories --config retention.ms=3024000000
        create --topic ldof-verdicts --config cleanup.policy=compact
        create --topic ldof-dead-letters
        create --topic ldof-state --config cleanup.policy=compact --config segment.bytes=67108864 \
          --config segment.ms=600000 --config delete.retention.ms=3600000
    entrypoint: [/bin/sh]

  triage:
    build: .
    depends_on:
      topics:
        condition: service_completed_successfully
    environment:
      LDOF_BOOTSTRAP_SERVERS: kafka:9092
      LDOF_HTTP: 0.0.0.0:8081
      LDOF_HTTP_TOKEN: ${LDOF_HTTP_TOKEN:-try-ldof}
      LDOF_PUBLIC_URL: http://localhost:8081
    ports:
      - '127.0.0.1:8081:8081'
    command: [triage, --alertmanager, 'http://alertmanager:9093']
    restart: on-failure
    read_only: true

  worker:
    build: .
    depends_on:
      topics:
        condition: service_completed_successfully
    environment:
      LDOF_BOOTSTRAP_SERVERS: kafka:9092
      LDOF_TOPIC: events
      LDOF_FEATURES: a1,a2,a3,a4,a5,a6,a7,a8,a9
      LDOF_HTTP_TOKEN: ${LDOF_HTTP_TOKEN:-try-ldof}
    ports:
      - '127.0.0.1:8080:8080'
    command: [run]
    restart: on-failure
    read_only: true
    stop_grace_period: 45s
