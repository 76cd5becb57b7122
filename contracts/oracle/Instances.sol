// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IChallengeManager, IChallengeValidator} from "../interfaces/IChallengeManager.sol";
import {IValidatorOracle} from "../interfaces/IValidatorOracle.sol";

/// @notice Which organization each instance belongs to, and the config that it is bound to.
abstract contract Instances is IValidatorOracle, IChallengeValidator {
    struct Instance {
        bytes32 configHash;
        uint256 organization;
        address receiver;
    }

    /// @notice Ids from here on are given by `createInstance`; the manager has those below.
    uint256 public constant FIRST_DIRECT_ID = 2 ** 48;

    /// @notice The contract that creates challenges' instances and pays their rewards.
    IChallengeManager public immutable MANAGER;

    /// @notice How often a config has been bound to an instance.
    uint40 public bindingCount;
    /// @notice How many instances `createInstance` has made.
    uint256 public directInstanceCount;

    mapping(uint256 validationId => Instance) internal _instances;

    /// @notice An instance was created, or bound to another config.
    event InstanceConfigured(uint256 indexed validationId, uint256 indexed organization, bytes32 indexed configHash);

    error InvalidManager(address manager);
    error InvalidParams(bytes params);
    error InvalidReceiver(address receiver);
    error ReservedId(uint256 validationId);
    error UnknownInstance(uint256 validationId);
    error NotAnAdmin(uint256 organization, address account);

    constructor(IChallengeManager manager) {
        if (address(manager).code.length == 0) revert InvalidManager(address(manager));
        MANAGER = manager;
    }

    /// @notice Binds an instance to a config: by the manager when it creates a challenge, later by an admin.
    /// @param params What the `hash` command prints as `validatorParams`.
    function setConfigFromParams(uint256 validationId, bytes calldata params) external {
        Instance storage instance = _instances[validationId];
        if (instance.configHash != 0) {
            _requireAdmin(instance.organization);
        } else {
            // A manager gives organization 0 for an unknown id, whose admins could otherwise take every future id.
            if (msg.sender != address(MANAGER)) revert UnknownInstance(validationId);
            if (validationId >= FIRST_DIRECT_ID) revert ReservedId(validationId);
            instance.organization = MANAGER.getOrganizationId(validationId);
        }
        _bind(validationId, params);
    }

    /// @inheritdoc IValidatorOracle
    function createInstance(
        uint256 organization,
        bytes calldata params,
        address receiver
    ) external returns (uint256 validationId) {
        _requireAdmin(organization);
        if (receiver != address(0) && receiver.code.length == 0) revert InvalidReceiver(receiver);
        validationId = FIRST_DIRECT_ID + directInstanceCount++;
        _instances[validationId].organization = organization;
        _instances[validationId].receiver = receiver;
        _bind(validationId, params);
    }

    /// @notice An instance; its `configHash` is zero when there is none.
    function getInstance(uint256 validationId) external view returns (Instance memory) {
        return _instances[validationId];
    }

    function _bind(uint256 validationId, bytes calldata params) private {
        if (params.length != 32 || bytes32(params) == 0) revert InvalidParams(params);
        Instance storage instance = _instances[validationId];
        instance.configHash = bytes32(params);
        ++bindingCount;
        emit InstanceConfigured(validationId, instance.organization, bytes32(params));
    }

    function _requireAdmin(uint256 organization) private view {
        if (!MANAGER.orgManager().isAdmin(organization, msg.sender)) revert NotAnAdmin(organization, msg.sender);
    }
}
