organization: 0
title: "Task 3: log Greeted(who, greeting), and greet with hello"
validator: points
input:
  - { name: contract, type: address }
  - { name: deployment, type: bytes32 }
  - { name: team, type: string }
options:
  points: 30
  board: solidity-course
  team: "{{input.team}}"
  of:
    validator: all
    options:
      of:
        - validator: passed
          options: { validationId: 1 } # the id of task 2's challenge
        - validator: transaction
          options:
            hash: "{{input.deployment}}"
            expect: [{ path: contractAddress, equals: "{{input.contract}}" }]
        - validator: event
          options:
            address: "{{input.contract}}"
            event: Greeted(address indexed who, string greeting)
            fromBlock: 0 # the block at which the course begins
            where: { who: "{{claimer}}", greeting: hello }
