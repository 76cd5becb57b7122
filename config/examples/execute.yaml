organization: 0
title: Deploy a contract that returns 42 to any call
validator: execute
input:
  - { name: solution, type: address }
options:
  address: "{{input.solution}}"
  deployedByClaimer: true
  state: none
  cases:
    - data: "0x"
      returns: "0x000000000000000000000000000000000000000000000000000000000000002a"
  random: # any calldata, compared with ten bytes of code that return 42
    reference: { code: "0x602a60005260206000f3" }
    count: 9
    maxLength: 100
  maxGas: 10000
  maxSize: 500
