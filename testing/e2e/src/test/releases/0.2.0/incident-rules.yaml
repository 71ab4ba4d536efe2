# Alert rules for incident.csv: made-up traffic of a small shop, in which one service turns slow.
rules:
  - name: slow-gateway
    watch: gateway
    figure: p95_ms
    thresholds:
      warning: 3x
      critical: 1s
    windows: 2
    message: "{subject} is slow: p95 is {value} ms, usually {baseline} ms"

  - name: slow-database
    watch: inventory -> stock-db
    figure: avg_ms
    thresholds:
      warning: 3x

  - name: bad-input
    figure: rejects
    thresholds:
      warning: 0
    message: "{value} calls were rejected"
