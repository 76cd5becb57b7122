// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What other contracts use of the oracle contract.
interface IValidatorOracle {
    /// @notice Creates an instance that belongs to no challenge. The caller must be an admin of `organization`.
    /// @param params What the `hash` command prints as `validatorParams`.
    /// @param receiver An `IPassReceiver` that is told of each pass, or zero for none.
    function createInstance(
        uint256 organization,
        bytes calldata params,
        address receiver
    ) external returns (uint256 validationId);

    /// @notice Asks for the caller to be judged. Reverts while their request is pending, or once it has passed.
    /// @param input The ABI encoding of what the config declares as `input`; empty where it declares none.
    function preValidation(uint256 validationId, bytes calldata input) external payable returns (bytes32 requestId);

    /// @notice Whether `claimer` has passed an instance.
    function hasPassed(uint256 validationId, address claimer) external view returns (bool);
}

/// @notice A contract that is told of the passes of an instance made with `createInstance`.
interface IPassReceiver {
    /// @notice Called once for each claimer who passes; again only if it reverted.
    /// @dev Any admin can name any receiver, so check both that the caller is the oracle contract and `validationId`.
    function onValidationPassed(uint256 validationId, address claimer) external;
}
