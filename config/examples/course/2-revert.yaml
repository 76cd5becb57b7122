organization: 0
title: "Task 2: write divide(a, b), which reverts with DivisionByZero() when b is 0"
validator: points
input:
  - { name: contract, type: address }
  - { name: deployment, type: bytes32 }
  - { name: team, type: string }
options:
  points: 20
  board: solidity-course
  team: "{{input.team}}"
  of:
    validator: all
    options:
      of:
        - validator: passed
          options: { validationId: 0 } # the id of task 1's challenge
        - validator: transaction
          options:
            hash: "{{input.deployment}}"
            expect: [{ path: contractAddress, equals: "{{input.contract}}" }]
        - validator: call
          options:
            address: "{{input.contract}}"
            function: divide(uint256 a, uint256 b) returns (uint256)
            args: [91, 7]
            expect: [{ path: result, equals: 13 }]
        - validator: call
          options:
            address: "{{input.contract}}"
            function: divide(uint256 a, uint256 b) returns (uint256)
            args: [91, 0]
            reverts: { error: DivisionByZero() }
