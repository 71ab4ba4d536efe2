# Caddy's JSON access log, which its `log` directive turns on.
only: {msg: handled request}    # Caddy's own messages may share the stream
fields:
  src_ip: request.remote_ip
  dst_ip: request.host          # the log has no address of Caddy's; for one server, write {value: 10.0.0.2}
  end: {from: ts, unit: s}
  latency: {from: duration, unit: s}
  operation: [request.method, request.uri]
  status: status
  seen_at: {value: callee}
