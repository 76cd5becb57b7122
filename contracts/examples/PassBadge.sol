// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {IPassReceiver, IValidatorOracle} from "../interfaces/IValidatorOracle.sol";

/// @notice Mints one badge to each claimer who passes an instance, with no challenge and no escrow.
/// @dev Deploy it, create an instance with it as the receiver, then `open` it for that instance.
contract PassBadge is ERC721("Pass Badge", "PASS"), IPassReceiver {
    /// @notice The oracle contract whose passes count.
    IValidatorOracle public immutable ORACLE;
    /// @notice Who may call `open`.
    address public immutable DEPLOYER = msg.sender;

    /// @notice The instance whose passes count; zero until `open`.
    uint256 public validationId;

    error CannotOpen();
    error NotEarned(address claimer);

    constructor(IValidatorOracle oracle) {
        ORACLE = oracle;
    }

    /// @notice Names the instance, once and for good.
    function open(uint256 validationId_) external {
        if (msg.sender != DEPLOYER || validationId != 0) revert CannotOpen();
        validationId = validationId_;
    }

    /// @inheritdoc IPassReceiver
    function onValidationPassed(uint256 validationId_, address claimer) external {
        // Another organization's instance can name this contract too, with a rule that anyone meets.
        if (msg.sender != address(ORACLE) || validationId_ != validationId) revert NotEarned(claimer);
        _award(claimer);
    }

    /// @notice The other way, for an instance without a receiver: the claimer comes, and the oracle contract is asked.
    function mint() external {
        if (validationId == 0 || !ORACLE.hasPassed(validationId, msg.sender)) revert NotEarned(msg.sender);
        _award(msg.sender);
    }

    /// @dev The badge's id is the claimer's address, so a second one cannot be minted.
    function _award(address claimer) private {
        _mint(claimer, uint160(claimer));
    }
}
