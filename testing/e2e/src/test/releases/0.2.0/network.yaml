uplinks:
  - {name: east, agent: 192.0.2.1, interface: 3, pool: [10.0.0.0/24, "2001:db8:1::/64"]}
  - {name: west, agent: "2001:db8::2", pool: [10.0.0.0/24]}
tenants:
  - {name: acme, addresses: [10.0.0.0/28]}
  - {name: globex, addresses: ["2001:db8:1::/64"], vnis: [5001]}
