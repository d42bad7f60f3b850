# Traefik's static configuration, for /etc/traefik/traefik.yml. The routes are in damlr.yml.

global:
  checkNewVersion: false
  sendAnonymousUsage: false

entryPoints:
  archive:
    address: ":443"
    http: {tls: {}}
    transport:
      respondingTimeouts:
        readTimeout: 0  # the default would cut an upload after a minute

providers:
  file:
    filename: /etc/traefik/damlr.yml
