organization: 0
title: Send 10 tokens or more at once
validator: event
options:
  address: "0x1111111111111111111111111111111111111111" # your ERC-20 token
  event: Transfer(address indexed from, address indexed to, uint256 value)
  fromBlock: 0 # where your campaign begins
  where: { from: "{{claimer}}" }
  expect:
    - { path: "events[*].value", gte: 10e18 } # one such event is enough
