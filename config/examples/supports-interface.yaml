organization: 0
title: Name a contract that says it is an ERC-721
validator: call
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  function: supportsInterface(bytes4) returns (bool) # ERC-165
  args: ["0x80ac58cd"]
  expect:
    - { path: result, equals: true }
