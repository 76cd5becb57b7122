organization: 0
title: Donate half a coin
validator: transaction
input:
  - { name: transaction, type: bytes32 }
options:
  hash: "{{input.transaction}}"
  to: "0x1111111111111111111111111111111111111111" # who receives donations
  expect:
    - { path: value, gte: 0.5e18 } # in wei
