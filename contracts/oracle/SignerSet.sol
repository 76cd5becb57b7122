// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @notice The m of n keys whose signatures settle requests, and the owner who can rotate them.
/// @dev Signers are keys: plain ECDSA counts even where the account has code (EIP-7702), and ERC-1271 never does.
abstract contract SignerSet is Ownable2Step {
    /// @notice The most signers that there can be.
    uint256 public constant MAX_SIGNERS = 31;

    address[] private _signers;
    /// @dev Every signer's entry holds the threshold, so that checking signatures reads no other slot.
    mapping(address signer => uint256 needed) private _thresholdBy;

    /// @notice The signers and the threshold were replaced.
    event SignersChanged(address[] signers, uint256 threshold);

    /// @notice The threshold must be from 1 to the number of signers, and that at most `MAX_SIGNERS`.
    error InvalidThreshold(uint256 threshold, uint256 signers);
    /// @notice A signer is the zero address, or is listed twice.
    error InvalidSigner(address signer);
    /// @notice A signature is not by a signer, or not over this message.
    error NotASigner(address recovered);
    /// @notice Signatures must be in ascending order of their signers' addresses, each signer once.
    error SignaturesOutOfOrder(address signer);
    /// @notice There are fewer signatures than the threshold.
    error TooFewSignatures(uint256 given, uint256 needed);
    /// @notice Ownership cannot be given up.
    error OwnerRequired();

    constructor(address owner_, address[] memory signers_, uint256 threshold_) Ownable(owner_) {
        _setSigners(signers_, threshold_);
    }

    /// @notice Replaces the signers and the threshold. Open requests stay open, for the new signers to settle.
    function setSigners(address[] calldata signers_, uint256 threshold_) external onlyOwner {
        _setSigners(signers_, threshold_);
    }

    /// @notice Always reverts: without an owner, a lost or stolen signer could never be replaced.
    function renounceOwnership() public pure override {
        revert OwnerRequired();
    }

    /// @notice The signers, and how many of them must sign.
    function getSigners() external view returns (address[] memory signers, uint256 threshold) {
        return (_signers, _thresholdBy[_signers[0]]);
    }

    /// @notice Reverts unless enough signers have signed `digest`.
    /// @param signatures 65 bytes each, in ascending order of their signers' addresses.
    function checkSignatures(bytes32 digest, bytes[] calldata signatures) public view {
        address previous;
        uint256 needed = 1;
        for (uint256 i; i < signatures.length; ++i) {
            address signer = ECDSA.recoverCalldata(digest, signatures[i]);
            needed = _thresholdBy[signer];
            if (needed == 0) revert NotASigner(signer);
            if (signer <= previous) revert SignaturesOutOfOrder(signer);
            previous = signer;
        }
        if (signatures.length < needed) revert TooFewSignatures(signatures.length, needed);
    }

    function _setSigners(address[] memory signers_, uint256 threshold_) private {
        uint256 count = signers_.length;
        if (threshold_ == 0 || threshold_ > count || count > MAX_SIGNERS) revert InvalidThreshold(threshold_, count);
        for (uint256 i; i < _signers.length; ++i) delete _thresholdBy[_signers[i]];
        for (uint256 i; i < count; ++i) {
            address signer = signers_[i];
            if (signer == address(0) || _thresholdBy[signer] != 0) revert InvalidSigner(signer);
            _thresholdBy[signer] = threshold_;
        }
        _signers = signers_;
        emit SignersChanged(signers_, threshold_);
    }
}
