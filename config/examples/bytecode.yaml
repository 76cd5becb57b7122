organization: 0
title: Deploy a small, pure contract, written in Solidity 0.8
validator: bytecode
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  deployedByClaimer: true
  expect:
    - { path: pure, equals: true }
    - { path: size, lte: 2000 }
    - { path: metadata.version, matches: '^0\.8\.' }
    - { path: selectors, contains: "0x61047ff4" } # fibonacci(uint256)
