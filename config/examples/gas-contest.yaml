organization: 0
title: The cheapest contract that adds two numbers
validator: gas-contest
input:
  - { name: solution, type: address }
  - { name: salt, type: bytes32 }
  - { name: recipient, type: address } # whom the leaderboard credits; the zero address for the claimer
options:
  address: "{{input.solution}}"
  recipient: "{{input.recipient}}"
  # The key is keccak256(abi.encode(claimer, codehash, salt)), and any account may commit it.
  eligible:
    validator: commit-reveal
    options:
      contract: "0x0000000000000000000000000000000000000000" # put your Commitments contract here
      types: [bytes32]
      values: [{ codeHashOf: "{{input.solution}}" }]
      salt: "{{input.salt}}"
      committer: anyone
      waitBlocks: 64
  random:
    reference: { code: "0x6004356024350160005260206000f3" }
    function: add(uint128, uint128)
    count: 10
  maxGas: 100000
