// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What the router uses of the oracle contract, whose owner, signers, pause and request lifetime are its own.
interface IRouterOracle {
    function owner() external view returns (address);
    function paused() external view returns (bool);
    function requestLifetime() external view returns (uint32);
    function getSigners() external view returns (address[] memory signers, uint256 threshold);
    function checkSignatures(bytes32 digest, bytes[] calldata signatures) external view;
    function getCounters() external view returns (uint256 requests, uint256 bindings, uint256 time);
}
