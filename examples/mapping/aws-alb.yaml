# The access log of AWS's Application Load Balancer. A line is one call, from the client to the target.
separator: space
columns:
  [type, time, elb, client, target, request_processing_time, target_processing_time,
   response_processing_time, elb_status_code, target_status_code, received_bytes, sent_bytes, request,
   user_agent, ssl_cipher, ssl_protocol, target_group_arn, trace_id, domain_name, chosen_cert_arn,
   matched_rule_priority, request_creation_time, '...']    # AWS adds columns at the end
fields:
  src_ip: client
  dst_ip: target                # a dash where the balancer answered by itself
  start: request_creation_time
  end: time
  operation: request
  status: elb_status_code
  tags: {balancer: elb}
