# Rewards whoever deploys this very contract with a goal of at least one coin.
organization: 0
title: Deploy your own piggy bank
validator: source
input:
  - { name: contract, type: address }
  - { name: transaction, type: bytes32 }
options:
  address: "{{input.contract}}"
  deployedByClaimer: true
  # The code alone does not show that the constructor ran.
  creationTransaction: "{{input.transaction}}"
  # Claimers may name the file and comment it as they like.
  match: partial
  compiler: 0.8.39
  contract: PiggyBank
  standardJson:
    language: Solidity
    settings:
      evmVersion: cancun
    sources:
      PiggyBank.sol:
        content: |
          // SPDX-License-Identifier: MIT
          pragma solidity ^0.8.24;

          contract PiggyBank {
              address public immutable owner = msg.sender;
              uint256 public immutable goal;

              constructor(uint256 savingsGoal) {
                  goal = savingsGoal;
              }

              receive() external payable {}

              function smash() external {
                  require(msg.sender == owner && address(this).balance >= goal);
                  (bool sent, ) = owner.call{value: address(this).balance}("");
                  require(sent);
              }
          }
  expect:
    - { path: constructorArguments.savingsGoal, gte: 1000000000000000000 }
    - { path: immutables.owner, equals: "{{claimer}}" }
