uplinks: [{name: up, agent: 192.0.2.1, pool: 10.0.0.0/8}]
