// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IRouterOracle} from "./IRouterOracle.sol";
import {Subscriptions} from "./Subscriptions.sol";

/// @notice What a request reserves, and what it repays to the sender of its result.
/// @dev Nothing that a sender chooses (calldata's length, spare signatures, the gas limit) enters a repayment, but for
/// the tip, and that only up to `maxTip`.
abstract contract Repayments is Subscriptions {
    /// @dev A request reserves enough for the base fee to grow this many times.
    uint256 private constant BASE_FEE_HEADROOM = 4;
    /// @dev The router's own gas for a result that is alone in its transaction, with up to five signers.
    uint256 private constant RESERVED_GAS = 150_000;
    /// @dev The transaction itself, the calls to the oracle contract, and paying the sender.
    uint256 private constant BATCH_GAS = 39_500;
    uint256 private constant SIGNER_GAS = 2_400;
    uint256 private constant SIGNATURE_GAS = 8_500;
    /// @dev What cannot be measured of a result: its calldata, its hash, the first reads of its request, and its event.
    uint256 private constant RESULT_GAS = 12_200;
    uint256 private constant BYTE_GAS = 25;
    /// @dev The least that a byte of calldata may cost, by EIP-7623.
    uint256 private constant FLOOR_BYTE_GAS = 40;

    /// @notice The oracle contract.
    IRouterOracle public immutable ORACLE;

    /// @notice What an answered request pays the oracle contract's owner, in wei, besides its gas.
    uint72 public fee;
    /// @notice The most that is repaid for a unit of gas above the block's base fee, in wei.
    uint64 public maxTip;
    /// @notice The longest response, in bytes, for which a request reserves gas.
    uint32 public maxResponseBytes = 256;
    /// @notice What an account may withdraw: the owner's fees, and repayments that a sender could not receive.
    mapping(address account => uint256 amount) public credits;

    /// @notice The owner changed the terms.
    event TermsChanged(uint256 fee, uint256 maxTip, uint256 maxResponseBytes);
    /// @notice Credit was paid out.
    event Withdrawn(address indexed account, address to, uint256 amount);

    error OwnableUnauthorizedAccount(address account);
    error InvalidResponseLimit(uint256 maxResponseBytes);
    error NothingToWithdraw();

    constructor(IRouterOracle oracle, uint64 maxTip_) {
        ORACLE = oracle;
        maxTip = maxTip_;
    }

    /// @notice For the oracle contract's owner. An open request keeps its fee, and never pays more than it reserved.
    /// @param maxResponseBytes_ From 256 to 65,536.
    function setTerms(uint72 fee_, uint64 maxTip_, uint32 maxResponseBytes_) external {
        if (msg.sender != ORACLE.owner()) revert OwnableUnauthorizedAccount(msg.sender);
        if (maxResponseBytes_ < 256 || maxResponseBytes_ > 65_536) revert InvalidResponseLimit(maxResponseBytes_);
        (fee, maxTip, maxResponseBytes) = (fee_, maxTip_, maxResponseBytes_);
        emit TermsChanged(fee_, maxTip_, maxResponseBytes_);
    }

    /// @notice Pays out the caller's credit.
    function withdraw(address payable to) external {
        uint256 amount = credits[msg.sender];
        if (to == address(0)) revert InvalidRecipient(to);
        if (amount == 0) revert NothingToWithdraw();
        credits[msg.sender] = 0;
        emit Withdrawn(msg.sender, to, amount);
        Address.sendValue(to, amount);
    }

    /// @dev The price of gas at which a request that is made now reserves.
    function _maxGasPrice() internal view returns (uint256) {
        return BASE_FEE_HEADROOM * block.basefee + maxTip;
    }

    function _worstCost(uint256 callbackGasLimit, uint256 gasPrice) internal view returns (uint256) {
        return (RESERVED_GAS + callbackGasLimit + FLOOR_BYTE_GAS * maxResponseBytes) * gasPrice + fee;
    }

    /// @dev The gas that the results of one transaction share.
    function _sharedGas() internal view returns (uint256) {
        (address[] memory signers, uint256 threshold) = ORACLE.getSigners();
        return BATCH_GAS + SIGNER_GAS * signers.length + SIGNATURE_GAS * threshold;
    }

    /// @param countedGas What was measured of the result, and its part of the shared gas.
    function _repaymentFor(uint256 countedGas, uint256 answerBytes) internal view returns (uint256) {
        uint256 gas = Math.max(countedGas + RESULT_GAS + BYTE_GAS * answerBytes, FLOOR_BYTE_GAS * answerBytes);
        return gas * Math.min(tx.gasprice, block.basefee + maxTip);
    }

    /// @dev The sender is paid at once, so that its wallet never runs dry. It gets no gas with which to do harm.
    function _payOut(uint256 repayment, uint256 fees) internal {
        if (fees != 0) credits[ORACLE.owner()] += fees;
        if (repayment == 0) return;
        bool received;
        assembly ("memory-safe") {
            received := call(0, caller(), repayment, 0, 0, 0, 0)
        }
        if (!received) credits[msg.sender] += repayment;
    }
}
