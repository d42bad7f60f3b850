# damlr behind nginx, on one host. See docs/operators/deployment.md.
name: damlr

services:
  damlr:
    build:
      context: ../..
      dockerfile: deploy/container/Dockerfile
    # nginx listens in this network, and reaches damlr on loopback.
    ports: ["80:80", "443:443"]
    volumes:
      - home:/var/lib/damlr
      - ${HOLDINGS:?name the folder with the files to serve}:/srv/archive:ro
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    sysctls:
      net.ipv4.tcp_migrate_req: 1
    stop_grace_period: 20s
    restart: unless-stopped

  nginx:
    image: nginx:stable
    network_mode: service:damlr
    depends_on:
      damlr:
        condition: service_started
        restart: true
    volumes:
      - ../nginx/gateway.conf:/etc/nginx/conf.d/default.conf:ro
      - ${TLS_CERTIFICATE:?name the certificate's file}:/etc/ssl/archive.example.org.crt:ro
      - ${TLS_KEY:?name the key's file}:/etc/ssl/private/archive.example.org.key:ro
    restart: unless-stopped

volumes:
  home:
