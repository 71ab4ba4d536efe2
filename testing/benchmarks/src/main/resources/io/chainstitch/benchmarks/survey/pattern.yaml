pattern: '(?P<at>\S+) \w+ call from (?P<src>\S+) to (?P<dst>\S+) "(?P<request>[^"]*)" gave (?P<status>\d+) in (?P<took>\d+)ms'
fields:
  src_ip: src
  dst_ip: dst
  start: at
  latency: {from: took, unit: ms}
  operation: request
  status: status
