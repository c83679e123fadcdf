# One instance, on 127.0.0.1:8080:   docker compose up -d
# Replicas with Redis and Caddy:     docker compose --profile replicas up -d proxy

x-offprint: &offprint
  build: .
  restart: unless-stopped
  # With a hung disk Offprint ends itself by a signal, which the kernel ignores for PID 1.
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 512m
  stop_grace_period: 30s
  volumes: ["cache:/var/lib/offprint"]
  env_file:
    - path: .env
      required: false

services:
  offprint:
    <<: *offprint
    ports: ["127.0.0.1:8080:8080"]
    environment:
      HOST: 0.0.0.0
      PORT: 8080
      CACHE_DIR: /var/lib/offprint

  replica:
    <<: *offprint
    profiles: [replicas]
    deploy:
      replicas: 2
    depends_on: [redis]
    environment:
      HOST: 0.0.0.0
      PORT: 8080
      CACHE_DIR: /var/lib/offprint
      REDIS_URL: redis://redis:6379
      # Caddy, and a CDN before it. With no CDN, Caddy sends a single entry, which is then the one used.
      TRUST_PROXY: 2

  redis:
    profiles: [replicas]
    image: valkey/valkey:8-alpine
    restart: unless-stopped
    # It takes no snapshots, which would put clients' counts on disk. The replicas' folder has the cached copies too.
    command: ["valkey-server", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru", "--save", ""]
    # A snapshot that an older release left is still loaded.
    volumes: ["redis:/data"]

  proxy:
    profiles: [replicas]
    image: caddy:2-alpine
    restart: unless-stopped
    depends_on: [replica]
    ports: ["80:80", "443:443"]
    command: ["sh", "/etc/caddy/caddy.sh", "run"]
    environment:
      APP_DOMAIN: ${APP_DOMAIN:-}
      CDN_IP_RANGES: ${CDN_IP_RANGES:-}
    volumes: ["./deploy:/etc/caddy:ro", "caddy:/data"]

volumes:
  cache:
  redis:
  caddy:
