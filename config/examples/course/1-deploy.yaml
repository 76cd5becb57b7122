organization: 0
title: "Task 1: deploy a contract whose answer() is 42"
validator: points
input:
  - { name: contract, type: address }
  - { name: deployment, type: bytes32 }
  - { name: team, type: string }
options:
  points: 10
  board: solidity-course
  team: "{{input.team}}"
  of:
    validator: all
    options:
      of:
        - validator: transaction # the contract is the student's own
          options:
            hash: "{{input.deployment}}"
            expect: [{ path: contractAddress, equals: "{{input.contract}}" }]
        - validator: call
          options:
            address: "{{input.contract}}"
            function: answer() returns (uint256)
            expect: [{ path: result, equals: 42 }]
