organization: 0
title: Be on the guest list
validator: merkle
input:
  - { name: proof, type: "bytes32[]" }
options:
  # StandardMerkleTree.of([["0xaaaa…"], ["0xbbbb…"], ["0xcccc…"]], ["address"]).root
  root: "0x1342d03c6fadbee3b7b6e305bdc5b8ab0aa1bc9779cb8b97ddc90086b5452536"
  proof: "{{input.proof}}"
