# A player reveals the set-up that they committed unseen. contracts/examples/BoardGame.sol keeps the matches.
organization: 0
title: Reveal your set-up
validator: commit-reveal
input:
  - { name: matchId, type: uint256 }
  - { name: coordinates, type: "uint8[]" }
  - { name: pieceIds, type: "uint8[]" }
  - { name: secret, type: bytes32 }
options:
  contract: &game "0x1111111111111111111111111111111111111111" # your BoardGame, which takes one commitment a player
  types: [uint256, "uint8[]", "uint8[]"]
  values: ["{{input.matchId}}", "{{input.coordinates}}", "{{input.pieceIds}}"]
  salt: "{{input.secret}}"
  then:
    validator: all
    options:
      of:
        - validator: call # within the time control, which starts when both have committed
          options:
            address: *game
            function: isRevealOpen(uint256 matchId, address player) returns (bool)
            args: ["{{input.matchId}}", "{{claimer}}"]
            expect: [{ path: result, equals: true }]
        - validator: call
          options:
            address: *game
            function: isLegal(uint8[] coordinates, uint8[] pieceIds) returns (bool)
            args: ["{{input.coordinates}}", "{{input.pieceIds}}"]
            expect: [{ path: result, equals: true }]
