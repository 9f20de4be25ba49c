# export FAIRROTA_TOKEN=$(openssl rand -hex 32)
# docker compose -f deploy/compose.yaml up --build --wait --scale pattern=2 --scale worker=4
name: fairrota

x-confined: &confined
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true

x-running: &running
  <<: *confined
  restart: unless-stopped
  stop_grace_period: 30s

x-tasklist-image: &tasklist-image
  image: fairrota-tasklist
  pull_policy: never

x-token: &token
  FAIRROTA_TOKEN: ${FAIRROTA_TOKEN:?set FAIRROTA_TOKEN to a long random secret}

services:
  pattern:
    <<: *running
    image: fairrota-pattern
    pull_policy: never
    build: { context: .., dockerfile: deploy/Dockerfile, target: pattern }
    environment: *token
    # Each replica gets a free port of the host's loopback: see `docker compose port pattern 50051`.
    ports: ["127.0.0.1::50051"]
    networks: [front]

  tasklist:
    <<: [*running, *tasklist-image]
    build: { context: .., dockerfile: deploy/Dockerfile, target: tasklist }
    environment:
      <<: *token
      FAIRROTA_DASK_SCHEDULER: scheduler:8786
      # With these it plans in one call.
      FAIRROTA_PATTERN_ADDRESS: pattern:50051
      FAIRROTA_PATTERN_TOKEN: ${FAIRROTA_TOKEN}
      FAIRROTA_PATTERN_PLAINTEXT_TOKEN: "yes"
    ports: ["127.0.0.1::50052"]
    networks: [front, dask]

  scheduler:
    <<: [*running, *tasklist-image]
    command: dask scheduler --host scheduler --port 8786 --no-dashboard --dashboard-address 127.0.0.1:8787
    healthcheck: &dask-health
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8787/health')"]
      interval: 10s
    networks: [dask]

  worker:
    <<: [*running, *tasklist-image]
    command: >-
      dask worker scheduler:8786 --interface eth0 --nthreads 1 --no-nanny --memory-limit 0
      --no-dashboard --dashboard-address 127.0.0.1:8787
    healthcheck: *dask-health
    depends_on: [scheduler]
    networks: [dask]

  # The command line. A service's name gives it every replica, and it calls them in turn.
  fairrota:
    <<: [*confined, *tasklist-image]
    profiles: [client]
    entrypoint: [fairrota]
    environment:
      <<: *token
      FAIRROTA_PATTERN_SERVICE: pattern:50051
      FAIRROTA_TASKLIST_SERVICE: tasklist:50052
      FAIRROTA_CLIENT_PLAINTEXT_TOKEN: "yes"
    healthcheck: { disable: true }
    networks: [front]

networks:
  front: {}
  # Dask runs any code that reaches its ports, so nothing else joins this network and it has no way out.
  dask: { internal: true }
