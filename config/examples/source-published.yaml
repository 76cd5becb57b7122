# Rewards whoever deploys a contract and publishes its metadata and sources on IPFS.
organization: 0
title: Deploy a contract and publish its source
validator: source
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  deployedByClaimer: true
  expect:
    - { path: compiler, matches: '^0\.8\.' }
