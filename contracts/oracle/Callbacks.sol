// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IChallengeLookup} from "../interfaces/IChallengeManager.sol";
import {IPassReceiver} from "../interfaces/IValidatorOracle.sol";
import {Instances} from "./Instances.sol";

/// @notice Tells the manager, or an instance's receiver, of a pass, so that the callee can harm no other request.
abstract contract Callbacks is Instances {
    /// @notice The UID by which a challenge names this contract.
    bytes32 public constant VALIDATOR_UID = "ValidatorOracleV1";

    uint256 private constant LOOKUP_GAS = 30_000;
    /// @dev What this contract itself spends between checking the gas and making the callback.
    uint256 private constant CALL_OVERHEAD_GAS = 15_000;
    uint256 private constant MAX_REASON_BYTES = 256;

    /// @notice The gas that each callback gets in `submit`, and the least that it gets in `deliver`.
    uint256 public immutable CALLBACK_GAS;

    error InvalidCallbackGas(uint256 callbackGas);
    error NotEnoughGasForCallback(uint256 left, uint256 needed);
    /// @notice The manager would pay this pass from another challenge: the challenge names another UID.
    error WrongChallenge(uint256 validationId, uint256 paysFrom);

    constructor(uint256 callbackGas) {
        if (callbackGas < 50_000 || callbackGas > 5_000_000) revert InvalidCallbackGas(callbackGas);
        CALLBACK_GAS = callbackGas;
    }

    /// @param allowance The most gas that the callee gets; at least `CALLBACK_GAS`.
    function _callBack(
        uint256 validationId,
        address claimer,
        uint256 allowance
    ) internal returns (bool delivered, bytes memory reason) {
        // A call gets at most 63/64 of what is left. A sender could otherwise make a sound callback fail, or starve
        // the lookup, so that a manager that has one would pass for one that has none.
        uint256 needed = (CALLBACK_GAS * 64) / 63 + LOOKUP_GAS + CALL_OVERHEAD_GAS;
        if (gasleft() < needed) revert NotEnoughGasForCallback(gasleft(), needed);

        if (validationId >= FIRST_DIRECT_ID) {
            address receiver = _instances[validationId].receiver;
            if (receiver == address(0)) return (true, reason);
            bytes memory passed = abi.encodeCall(IPassReceiver.onValidationPassed, (validationId, claimer));
            return _call(receiver, passed, allowance);
        }
        uint256 paysFrom = _challengeOf(validationId);
        if (paysFrom != validationId) {
            return (false, abi.encodeWithSelector(WrongChallenge.selector, validationId, paysFrom));
        }
        bytes memory pay = abi.encodeCall(MANAGER.validatorClaimCallback, (VALIDATOR_UID, validationId, claimer));
        return _call(address(MANAGER), pay, allowance);
    }

    /// @dev Copies only the start of what comes back, so that a huge reply costs the batch nothing.
    function _call(address to, bytes memory data, uint256 allowance) private returns (bool ok, bytes memory reason) {
        uint256 size;
        assembly ("memory-safe") {
            ok := call(allowance, to, 0, add(data, 32), mload(data), 0, 0)
            size := returndatasize()
        }
        if (ok) return (true, reason);
        reason = new bytes(size < MAX_REASON_BYTES ? size : MAX_REASON_BYTES);
        assembly ("memory-safe") {
            returndatacopy(add(reason, 32), 0, mload(reason))
        }
    }

    /// @dev The challenge that the manager would pay from; `validationId` itself where it has no such lookup.
    function _challengeOf(uint256 validationId) private view returns (uint256 id) {
        bytes memory data = abi.encodeCall(IChallengeLookup.validationChallenge, (VALIDATOR_UID, validationId));
        address manager = address(MANAGER);
        id = validationId;
        assembly ("memory-safe") {
            let answered := staticcall(LOOKUP_GAS, manager, add(data, 32), mload(data), 0, 32)
            if and(answered, gt(returndatasize(), 31)) {
                id := mload(0)
            }
        }
    }
}
