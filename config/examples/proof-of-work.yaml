organization: 0
title: Do a little work
validator: hash
input:
  - { name: nonce, type: uint256 }
options:
  types: [address, uint256]
  values: ["{{claimer}}", "{{input.nonce}}"] # with the claimer in it, work cannot be copied
  zeroBits: 8 # each further bit doubles the work
