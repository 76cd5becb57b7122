// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {IOrganizationManager} from "./interfaces/IChallengeManager.sol";

/// @notice Organizations and their admins. Anyone may create one; its admins are equals.
contract OrganizationManager is IOrganizationManager {
    using EnumerableSet for EnumerableSet.AddressSet;
    using EnumerableSet for EnumerableSet.UintSet;

    /// @notice The longest name, in bytes.
    uint256 public constant MAX_NAME_BYTES = 128;
    /// @notice The most admins that an organization can have.
    uint256 public constant MAX_ADMINS = 64;

    /// @notice How many organizations there are. Their ids count from 0.
    uint256 public organizationCount;

    mapping(uint256 organization => string) private _names;
    mapping(uint256 organization => EnumerableSet.AddressSet) private _admins;
    mapping(address account => EnumerableSet.UintSet) private _organizationsOf;

    /// @notice An organization was created. An `AdminAdded` for its creator follows.
    event OrganizationCreated(uint256 indexed organization, string name);
    /// @notice An account became an admin.
    event AdminAdded(uint256 indexed organization, address indexed account);
    /// @notice An account is no longer an admin.
    event AdminRemoved(uint256 indexed organization, address indexed account);

    error UnknownOrganization(uint256 organization);
    error InvalidName(uint256 length, uint256 limit);
    error InvalidAdmin(address account);
    error NotAnAdmin(uint256 organization, address account);
    error AlreadyAnAdmin(uint256 organization, address account);
    error TooManyAdmins(uint256 organization, uint256 limit);
    error LastAdmin(uint256 organization);

    /// @notice Creates an organization whose only admin is the caller. Names need not be unique.
    function createOrganization(string calldata name) external returns (uint256 organization) {
        uint256 length = bytes(name).length;
        if (length == 0 || length > MAX_NAME_BYTES) revert InvalidName(length, MAX_NAME_BYTES);
        organization = organizationCount++;
        _names[organization] = name;
        emit OrganizationCreated(organization, name);
        _addAdmin(organization, msg.sender);
    }

    /// @notice Makes `account` an admin. The caller must be one.
    function addAdmin(uint256 organization, address account) external {
        _requireAdmin(organization, msg.sender);
        if (account == address(0)) revert InvalidAdmin(account);
        _addAdmin(organization, account);
    }

    /// @notice Removes an admin, but never the last. The caller must be one, and may remove themselves.
    function removeAdmin(uint256 organization, address account) external {
        _requireAdmin(organization, msg.sender);
        _requireAdmin(organization, account);
        if (_admins[organization].length() == 1) revert LastAdmin(organization);
        _admins[organization].remove(account);
        _organizationsOf[account].remove(organization);
        emit AdminRemoved(organization, account);
    }

    /// @notice An organization's name and admins.
    function getOrganization(uint256 organization) external view returns (string memory name, address[] memory admins) {
        if (organization >= organizationCount) revert UnknownOrganization(organization);
        return (_names[organization], _admins[organization].values());
    }

    /// @notice The organizations of which `account` is an admin, from position `start` to before `end`.
    /// @dev In pages, because anyone can make an account an admin of any number of organizations.
    function getOrganizationsOf(address account, uint256 start, uint256 end) external view returns (uint256[] memory) {
        return _organizationsOf[account].values(start, end);
    }

    /// @inheritdoc IOrganizationManager
    function isAdmin(uint256 organization, address account) public view returns (bool) {
        if (organization >= organizationCount) revert UnknownOrganization(organization);
        return _admins[organization].contains(account);
    }

    function _addAdmin(uint256 organization, address account) private {
        if (!_admins[organization].add(account)) revert AlreadyAnAdmin(organization, account);
        if (_admins[organization].length() > MAX_ADMINS) revert TooManyAdmins(organization, MAX_ADMINS);
        _organizationsOf[account].add(organization);
        emit AdminAdded(organization, account);
    }

    function _requireAdmin(uint256 organization, address account) private view {
        if (!isAdmin(organization, account)) revert NotAnAdmin(organization, account);
    }
}
