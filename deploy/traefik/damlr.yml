# Traefik 3 passes requests to a site, and asks damlr about each. See docs/integrators/portals.md.
#
# damlr.toml:  [server]
#              route_prefix = "/damlr"
#              trusted_proxies = ["127.0.0.1"]
#
# For another prefix, replace every /damlr in this file.

http:
  routers:
    # damlr's own pages. Add each collection whose files damlr serves: || PathPrefix(`/corpus/`)
    damlr:
      rule: >-
        Host(`archive.example.org`) &&
        (PathPrefix(`/damlr/`) || Path(`/.well-known/oauth-authorization-server/damlr`))
      priority: 3
      middlewares: [from-the-public]
      service: damlr
    portal-websockets:
      rule: >-
        Host(`archive.example.org`) &&
        HeaderRegexp(`Upgrade`, `(?i)^websocket$`) && HeaderRegexp(`Sec-WebSocket-Key`, `.`)
      priority: 2
      middlewares: [upgrade-to-websocket, ask-damlr, to-the-portal]
      service: portal
    portal:
      rule: Host(`archive.example.org`)
      priority: 1
      middlewares: [no-upgrade, ask-damlr, to-the-portal]
      service: portal

  middlewares:
    from-the-public:
      headers:
        customRequestHeaders:
          X-Damlr-Public: "1"  # with this, damlr keeps its metrics and auth to itself
          X-Damlr-Hand-Off: ""

    ask-damlr:
      forwardAuth:
        address: http://127.0.0.1:8000/damlr/auth
        trustForwardHeader: false
        # damlr gives these two back without its own cookies and tokens.
        authResponseHeaders: [Cookie, Authorization]
        # Who the visitor is. This also takes out their X-Damlr-Token.
        authResponseHeadersRegex: ^X-Damlr-

    to-the-portal:
      headers:
        customRequestHeaders:
          Forwarded: ""
          X-Damlr-Cookie: ""
          X-Damlr-Authorization: ""
        # A shared cache would give a page to people whose rights were never checked.
        customResponseHeaders:
          Cache-Control: private, no-cache
          CDN-Cache-Control: ""
          Surrogate-Control: ""

    # After an upgrade to another protocol, such as h2c, requests would pass unchecked.
    upgrade-to-websocket:
      headers:
        customRequestHeaders: {Upgrade: websocket}
    no-upgrade:
      headers:
        customRequestHeaders: {Upgrade: ""}

  services:
    damlr:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8000"}]
    portal:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8080"}]

tls:
  certificates:
    - certFile: /etc/ssl/archive.example.org.crt
      keyFile: /etc/ssl/private/archive.example.org.key
