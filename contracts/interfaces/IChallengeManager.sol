// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What the oracle contract needs of the contract that knows organizations.
interface IOrganizationManager {
    /// @notice Whether `account` is an admin of an organization. Reverts for an unknown organization.
    function isAdmin(uint256 organization, address account) external view returns (bool);
}

/// @notice What the oracle contract needs of the contract that holds challenges and pays rewards.
interface IChallengeManager {
    /// @notice The organization that a challenge belongs to.
    function getOrganizationId(uint256 validationId) external view returns (uint256);

    /// @notice Where to ask who the admins are.
    function orgManager() external view returns (IOrganizationManager);

    /// @notice Pays a claimer who has passed. Reverts when the challenge is over or full.
    function validatorClaimCallback(bytes32 validatorUID, uint256 validationId, address claimer) external;
}

/// @notice Offered by a manager that finds the challenge to pay by a pair of UID and id.
interface IChallengeLookup {
    /// @notice The challenge that a callback with this pair would pay from.
    function validationChallenge(bytes32 validatorUID, uint256 validationId) external view returns (uint256);
}

/// @notice What a manager calls on a challenge's validator contract.
interface IChallengeValidator {
    /// @notice Called once, when the challenge is created and `getOrganizationId` already knows it.
    function setConfigFromParams(uint256 validationId, bytes calldata params) external;
}
