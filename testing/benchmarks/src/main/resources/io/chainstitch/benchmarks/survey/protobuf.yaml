protobuf: {descriptor_set: calls.desc, message: chainstitch.v1.Call, framing: delimited}
fields:
  id: id
  src_ip: src_ip
  dst_ip: dst_ip
  start: {from: start_at_us, unit: us}
  end: {from: end_at_us, unit: us}
  operation: operation
  status: status
