// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice Holds each request's fee until it is earned or credited back. Nothing is ever pushed to anyone.
abstract contract Fees {
    /// @notice The fees of judged requests, which the owner may withdraw.
    uint256 public earnedFees;
    /// @notice The fees that a claimer may withdraw, of requests that ended in an error or expired.
    mapping(address claimer => uint256 amount) public credits;

    mapping(bytes32 key => uint256 amount) private _heldFees;

    /// @notice A fee was credited back to its claimer.
    event FeeCredited(address indexed claimer, uint256 amount);
    /// @notice Credit, or the owner's fees, were paid out.
    event Withdrawn(address indexed account, address to, uint256 amount);

    error InvalidRecipient(address to);
    error NothingToWithdraw();

    /// @notice Pays out the caller's credit.
    function withdraw(address payable to) external {
        uint256 amount = credits[msg.sender];
        credits[msg.sender] = 0;
        _payOut(to, amount);
    }

    function _withdrawEarned(address payable to) internal {
        uint256 amount = earnedFees;
        earnedFees = 0;
        _payOut(to, amount);
    }

    function _holdFee(bytes32 key) internal {
        _heldFees[key] = msg.value;
    }

    function _earnFee(bytes32 key) internal {
        earnedFees += _takeFee(key);
    }

    function _creditBack(bytes32 key, address claimer) internal {
        uint256 amount = _takeFee(key);
        credits[claimer] += amount;
        emit FeeCredited(claimer, amount);
    }

    function _takeFee(bytes32 key) private returns (uint256 amount) {
        amount = _heldFees[key];
        delete _heldFees[key];
    }

    function _payOut(address payable to, uint256 amount) private {
        if (to == address(0)) revert InvalidRecipient(to);
        if (amount == 0) revert NothingToWithdraw();
        emit Withdrawn(msg.sender, to, amount);
        Address.sendValue(to, amount);
    }
}
