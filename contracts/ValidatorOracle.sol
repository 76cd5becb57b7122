// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {IChallengeManager} from "./interfaces/IChallengeManager.sol";
import {IValidatorOracle} from "./interfaces/IValidatorOracle.sol";
import {Callbacks} from "./oracle/Callbacks.sol";
import {Fees} from "./oracle/Fees.sol";
import {Instances} from "./oracle/Instances.sol";
import {Request, RequestFields, Status} from "./oracle/Request.sol";
import {SignerSet} from "./oracle/SignerSet.sol";

/// @notice Takes claimers' requests, settles them by signed results, and tells the manager of each pass.
contract ValidatorOracle is Callbacks, Fees, SignerSet, EIP712 {
    /// @notice The outcome of one request. `requestId` binds the other two fields, so only it and `outcome` are signed.
    struct Result {
        bytes32 requestId;
        uint256 validationId;
        address claimer;
        uint8 outcome;
    }

    /// @notice The longest input, in bytes.
    uint256 public constant MAX_INPUT_BYTES = 16_384;

    bytes32 private constant RESULT_TYPEHASH = keccak256("Result(bytes32 requestId,uint8 outcome)");
    bytes32 private constant RESULTS_TYPEHASH = keccak256(
        "Results(Result[] results)Result(bytes32 requestId,uint8 outcome)"
    );

    /// @notice When this contract was deployed. A time, since `block.number` is another chain's on some rollups.
    uint256 public immutable DEPLOYED_AT;

    // A request reads and writes all of these, so they share a slot.
    /// @notice How many requests have been made; the `sequence` of the latest.
    uint64 public requestCount;
    /// @notice What a request costs, in wei.
    uint112 public fee;
    /// @notice How many seconds a request stays open.
    uint32 public requestLifetime = 1 days;
    /// @notice Whether new requests are refused.
    bool public paused;

    mapping(bytes32 key => Request) private _requests;

    /// @notice A claimer asked to be judged. `sequence` counts from 1 without gaps.
    event ValidationRequested(
        bytes32 indexed requestId,
        uint256 indexed validationId,
        address indexed claimer,
        uint256 sequence,
        uint256 attempt,
        bytes32 configHash,
        uint256 requestedAt,
        uint256 expiresAt,
        bytes input
    );
    /// @notice A request got its result. A pass was delivered unless `DeliveryFailed` follows.
    event ValidationSettled(bytes32 indexed requestId, uint8 outcome);
    /// @notice A pass stands, but its callback reverted with `reason`, cut to 256 bytes.
    event DeliveryFailed(uint256 indexed validationId, address indexed claimer, bytes reason);
    /// @notice A pass whose callback had failed was delivered.
    event PassDelivered(uint256 indexed validationId, address indexed claimer);
    /// @notice The owner changed what new requests cost, or how long they stay open.
    event TermsChanged(uint256 fee, uint256 requestLifetime);
    /// @notice The owner paused or resumed new requests.
    event PauseChanged(bool paused);

    error InvalidLifetime(uint256 requestLifetime);
    error InvalidOutcome(uint8 outcome);
    error RequestsPaused();
    error InputTooLong(uint256 length, uint256 limit);
    error WrongFee(uint256 sent, uint256 fee);
    error AlreadyPending(uint256 expiresAt);
    error AlreadyPassed();
    error NotExpired();
    error NothingToDeliver();
    error CallbackReverted(bytes reason);

    constructor(
        IChallengeManager manager,
        address owner_,
        address[] memory signers,
        uint256 threshold,
        uint256 callbackGas
    ) Instances(manager) Callbacks(callbackGas) SignerSet(owner_, signers, threshold) EIP712("ValidatorOracle", "1") {
        DEPLOYED_AT = block.timestamp;
    }

    /// @inheritdoc IValidatorOracle
    function preValidation(uint256 validationId, bytes calldata input) external payable returns (bytes32 requestId) {
        bytes32 configHash = _instances[validationId].configHash;
        if (configHash == 0) revert UnknownInstance(validationId);
        if (paused) revert RequestsPaused();
        if (msg.value != fee) revert WrongFee(msg.value, fee);
        if (input.length > MAX_INPUT_BYTES) revert InputTooLong(input.length, MAX_INPUT_BYTES);

        bytes32 key = _keyOf(validationId, msg.sender);
        uint24 attempt = _closeLastAttempt(key) + 1;
        uint256 expiresAt = block.timestamp + requestLifetime;
        requestId = keccak256(
            abi.encode(block.chainid, address(this), validationId, msg.sender, attempt, configHash, keccak256(input))
        );
        _requests[key] = RequestFields.pending(requestId, uint40(expiresAt), attempt, msg.value != 0);
        if (msg.value != 0) _holdFee(key);
        emit ValidationRequested(
            requestId,
            validationId,
            msg.sender,
            ++requestCount,
            attempt,
            configHash,
            block.timestamp,
            expiresAt,
            input
        );
    }

    /// @notice Settles requests. Anyone may send it; a result whose request is not pending is skipped.
    /// @param signatures Over the EIP-712 message `Results`, in ascending order of their signers' addresses.
    function submit(Result[] calldata results, bytes[] calldata signatures) external {
        checkSignatures(_digestOf(results), signatures);
        for (uint256 i; i < results.length; ++i) {
            bytes32 requestId;
            bytes32 key;
            uint256 outcome;
            // By hand, since a batch would pay for the compiler's check of each field with every result.
            assembly ("memory-safe") {
                let result := add(results.offset, shl(7, i))
                requestId := calldataload(result)
                outcome := calldataload(add(result, 96))
                calldatacopy(0, add(result, 32), 64)
                key := keccak256(0, 64)
            }
            if (outcome == 0) revert InvalidOutcome(0);
            if (outcome > uint256(Status.Errored)) revert InvalidOutcome(uint8(outcome));
            Request request = _requests[key];
            if (!request.awaits(requestId)) continue;
            _requests[key] = request.withStatus(outcome);
            emit ValidationSettled(requestId, uint8(outcome));
            if (outcome == uint256(Status.Passed) || request.hasFee()) _followUp(results[i]);
        }
    }

    /// @notice Tries again to deliver a pass whose callback failed, with all the gas that is sent. Anyone may.
    function deliver(uint256 validationId, address claimer) external {
        bytes32 key = _keyOf(validationId, claimer);
        Request request = _requests[key];
        if (!request.isStoredAs(Status.PassedUndelivered)) revert NothingToDeliver();
        _requests[key] = request.withStatus(uint256(Status.Passed));
        (bool delivered, bytes memory reason) = _callBack(validationId, claimer, gasleft());
        if (!delivered) revert CallbackReverted(reason);
        emit PassDelivered(validationId, claimer);
    }

    /// @notice Credits back the fee of a request that has expired. Asking again does this too. Anyone may.
    function expire(uint256 validationId, address claimer) external {
        bytes32 key = _keyOf(validationId, claimer);
        Request request = _requests[key];
        if (!request.isStoredAs(Status.Pending) || !request.isOverdue()) revert NotExpired();
        _requests[key] = request.withStatus(uint256(Status.Expired));
        if (request.hasFee()) _creditBack(key, claimer);
    }

    /// @notice Pays out the fees of judged requests.
    function withdrawFees(address payable to) external onlyOwner {
        _withdrawEarned(to);
    }

    /// @notice Sets what new requests cost, in wei, and for how many seconds they stay open (a minute to 30 days).
    function setTerms(uint112 fee_, uint32 requestLifetime_) external onlyOwner {
        if (requestLifetime_ < 1 minutes || requestLifetime_ > 30 days) revert InvalidLifetime(requestLifetime_);
        fee = fee_;
        requestLifetime = requestLifetime_;
        emit TermsChanged(fee_, requestLifetime_);
    }

    /// @notice Refuses or allows new requests. Open requests are still settled.
    function setPaused(bool paused_) external onlyOwner {
        paused = paused_;
        emit PauseChanged(paused_);
    }

    /// @notice Always false. The manager calls this without saying who claims, so it must never spend a pass.
    function validate(uint256, bytes calldata) external pure returns (bool) {
        return false;
    }

    /// @inheritdoc IValidatorOracle
    function hasPassed(uint256 validationId, address claimer) external view returns (bool) {
        return _requests[_keyOf(validationId, claimer)].isPass();
    }

    /// @notice JSON for the caller, whose `state` is `NOSTATE`, `PREVALIDATION`, `SUCCESS` or `FAIL`.
    function getValidationState(uint256 validationId) external view returns (string memory) {
        Request request = _requests[_keyOf(validationId, msg.sender)];
        Status status = request.status();
        string memory state = "NOSTATE";
        if (status == Status.Pending) state = "PREVALIDATION";
        if (status == Status.Failed) state = "FAIL";
        if (request.isPass()) state = "SUCCESS";
        // solhint-disable-next-line quotes
        return string.concat('{"state":"', state, '"}');
    }

    /// @notice JSON that describes an instance. It holds `requiredPaymentWei` when a request costs a fee.
    function getConfig(uint256 validationId) external view returns (string memory) {
        Instance storage instance = _instances[validationId];
        if (instance.configHash == 0) revert UnknownInstance(validationId);
        // solhint-disable quotes
        return
            string.concat(
                '{"organization":"',
                Strings.toString(instance.organization),
                '","configHash":"',
                Strings.toHexString(uint256(instance.configHash), 32),
                fee == 0 ? "" : string.concat('","requiredPaymentWei":"', Strings.toString(fee)),
                '"}'
            );
        // solhint-enable quotes
    }

    /// @notice A claimer's latest request for an instance.
    function getRequest(
        uint256 validationId,
        address claimer
    ) external view returns (Status status, uint256 attempt, uint256 expiresAt) {
        Request request = _requests[_keyOf(validationId, claimer)];
        return (request.status(), request.attempt(), request.expiresAt());
    }

    /// @notice One `Status` byte for each request; `Unknown` where it is not the claimer's latest. `outcome` is ignored.
    function getStatuses(Result[] calldata requests) external view returns (bytes memory statuses) {
        statuses = new bytes(requests.length);
        for (uint256 i; i < requests.length; ++i) {
            Request request = _requests[_keyOf(requests[i].validationId, requests[i].claimer)];
            if (request.hasId(requests[i].requestId)) statuses[i] = bytes1(uint8(request.status()));
        }
    }

    /// @notice `requestCount`, `bindingCount` and the block's time in one call, for a watcher to see what is new.
    function getCounters() external view returns (uint256 requests, uint256 bindings, uint256 time) {
        return (requestCount, bindingCount, block.timestamp);
    }

    /// @dev Reverts unless the caller may ask again, and gives the number of their last attempt.
    function _closeLastAttempt(bytes32 key) private returns (uint24) {
        Request last = _requests[key];
        if (last.isPass()) revert AlreadyPassed();
        if (last.isStoredAs(Status.Pending)) {
            if (!last.isOverdue()) revert AlreadyPending(last.expiresAt());
            if (last.hasFee()) _creditBack(key, msg.sender);
        }
        return last.attempt();
    }

    /// @dev What is due for a result besides its status: the fee, and the callback of a pass.
    function _followUp(Result calldata result) private {
        bytes32 key = _keyOf(result.validationId, result.claimer);
        Request request = _requests[key];
        if (request.hasFee()) {
            if (request.isStoredAs(Status.Errored)) _creditBack(key, result.claimer);
            else _earnFee(key);
        }
        if (!request.isStoredAs(Status.Passed)) return;
        (bool delivered, bytes memory reason) = _callBack(result.validationId, result.claimer, CALLBACK_GAS);
        if (delivered) return;
        _requests[key] = request.withStatus(uint256(Status.PassedUndelivered));
        emit DeliveryFailed(result.validationId, result.claimer, reason);
    }

    function _digestOf(Result[] calldata results) private view returns (bytes32) {
        bytes32 typehash = RESULT_TYPEHASH;
        bytes32 listHash;
        // Each struct is hashed where its hash will stand, so that memory grows by one word a result.
        assembly ("memory-safe") {
            let start := mload(0x40)
            let next := start
            let end := add(results.offset, shl(7, results.length))
            for {
                let result := results.offset
            } lt(result, end) {
                result := add(result, 128)
            } {
                mstore(next, typehash)
                mstore(add(next, 32), calldataload(result))
                mstore(add(next, 64), calldataload(add(result, 96)))
                mstore(next, keccak256(next, 96))
                next := add(next, 32)
            }
            listHash := keccak256(start, sub(next, start))
        }
        return _hashTypedDataV4(keccak256(abi.encode(RESULTS_TYPEHASH, listHash)));
    }

    function _keyOf(uint256 validationId, address claimer) private pure returns (bytes32 key) {
        assembly ("memory-safe") {
            mstore(0, validationId)
            mstore(32, claimer)
            key := keccak256(0, 64)
        }
    }
}
