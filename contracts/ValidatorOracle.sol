// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {IChallengeLookup, IChallengeManager} from "./interfaces/IChallengeManager.sol";
import {IPassReceiver, IValidatorOracle} from "./interfaces/IValidatorOracle.sol";
import {SignerSet} from "./SignerSet.sol";

/// @notice Takes claimers' requests, settles them by signed results, and tells the manager of each pass.
contract ValidatorOracle is IValidatorOracle, SignerSet, EIP712 {
    /// @notice Where a request stands. A result's `outcome` is `Passed`, `Failed` or `Errored`.
    enum Status {
        Unknown,
        Passed,
        Failed,
        Errored,
        Pending,
        Expired,
        PassedUndelivered
    }

    /// @notice The outcome of one request. `requestId` binds the other two fields, so only it and `outcome` are signed.
    struct Result {
        bytes32 requestId;
        uint256 validationId;
        address claimer;
        uint8 outcome;
    }

    struct Instance {
        bytes32 configHash;
        uint256 organization;
        address receiver;
    }

    /// @dev A claimer's latest request for one instance, in one slot.
    struct Request {
        Status status;
        bool hasFee;
        uint24 attempt;
        uint40 expiresAt;
        bytes22 idPrefix;
    }

    /// @notice The UID by which a challenge names this contract.
    bytes32 public constant VALIDATOR_UID = "ValidatorOracleV1";
    /// @notice Ids from here on are given by `createInstance`; the manager has those below.
    uint256 public constant FIRST_DIRECT_ID = 2 ** 48;
    /// @notice The longest input, in bytes.
    uint256 public constant MAX_INPUT_BYTES = 16_384;

    bytes32 private constant RESULT_TYPEHASH = keccak256("Result(bytes32 requestId,uint8 outcome)");
    bytes32 private constant RESULTS_TYPEHASH = keccak256(
        "Results(Result[] results)Result(bytes32 requestId,uint8 outcome)"
    );
    uint256 private constant LOOKUP_GAS = 30_000;
    /// @dev What this contract itself spends between checking the gas and making the callback.
    uint256 private constant CALL_OVERHEAD_GAS = 15_000;
    uint256 private constant MAX_REASON_BYTES = 256;

    /// @notice The contract that creates challenges' instances and pays their rewards.
    IChallengeManager public immutable MANAGER;
    /// @notice The gas that each callback gets in `submit`.
    uint256 public immutable CALLBACK_GAS;
    /// @notice When this contract was deployed. A time, since `block.number` is another chain's on some rollups.
    uint256 public immutable DEPLOYED_AT;

    // A request reads and writes all of these, so they share a slot.
    /// @notice How many requests have been made; the `sequence` of the latest.
    uint64 public requestCount;
    /// @notice How often a config has been bound to an instance.
    uint40 public bindingCount;
    /// @notice What a request costs, in wei.
    uint112 public fee;
    /// @notice How many seconds a request stays open.
    uint32 public requestLifetime = 1 days;
    /// @notice Whether new requests are refused.
    bool public paused;

    /// @notice How many instances `createInstance` has made.
    uint256 public directInstanceCount;
    /// @notice The fees of judged requests, which the owner may withdraw.
    uint256 public earnedFees;
    /// @notice The fees that a claimer may withdraw, of requests that ended in an error or expired.
    mapping(address claimer => uint256 amount) public credits;

    mapping(uint256 validationId => Instance) private _instances;
    mapping(bytes32 key => Request) private _requests;
    mapping(bytes32 key => uint256 amount) private _heldFees;

    /// @notice An instance was created, or bound to another config.
    event InstanceConfigured(uint256 indexed validationId, uint256 indexed organization, bytes32 indexed configHash);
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
    /// @notice A fee was credited back to its claimer.
    event FeeCredited(address indexed claimer, uint256 amount);
    /// @notice Credit, or the owner's fees, were paid out.
    event Withdrawn(address indexed account, address to, uint256 amount);
    /// @notice The owner changed what new requests cost, or how long they stay open.
    event TermsChanged(uint256 fee, uint256 requestLifetime);
    /// @notice The owner paused or resumed new requests.
    event PauseChanged(bool paused);

    error InvalidManager(address manager);
    error InvalidCallbackGas(uint256 callbackGas);
    error InvalidLifetime(uint256 requestLifetime);
    error InvalidParams(bytes params);
    error InvalidReceiver(address receiver);
    error InvalidOutcome(uint8 outcome);
    error ReservedId(uint256 validationId);
    error UnknownInstance(uint256 validationId);
    error NotAnAdmin(uint256 organization, address account);
    error RequestsPaused();
    error InputTooLong(uint256 length, uint256 limit);
    error WrongFee(uint256 sent, uint256 fee);
    error AlreadyPending(uint256 expiresAt);
    error AlreadyPassed();
    error NotExpired();
    error NothingToDeliver();
    error NothingToWithdraw();
    error NotEnoughGasForCallback(uint256 left, uint256 needed);
    /// @notice The manager would pay this pass from another challenge: the challenge names another UID.
    error WrongChallenge(uint256 validationId, uint256 paysFrom);
    error CallbackReverted(bytes reason);

    constructor(
        IChallengeManager manager,
        address owner_,
        address[] memory signers,
        uint256 threshold,
        uint256 callbackGas
    ) SignerSet(owner_, signers, threshold) EIP712("ValidatorOracle", "1") {
        if (address(manager).code.length == 0) revert InvalidManager(address(manager));
        if (callbackGas < 50_000 || callbackGas > 5_000_000) revert InvalidCallbackGas(callbackGas);
        MANAGER = manager;
        CALLBACK_GAS = callbackGas;
        DEPLOYED_AT = block.timestamp;
    }

    /// @notice Binds an instance to a config: by the manager when it creates a challenge, later by an admin.
    /// @param params What the `hash` command prints as `validatorParams`.
    function setConfigFromParams(uint256 validationId, bytes calldata params) external {
        Instance storage instance = _instances[validationId];
        if (instance.configHash != 0) {
            _requireAdmin(instance.organization);
        } else {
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
        _requests[key] = Request(Status.Pending, msg.value != 0, attempt, uint40(expiresAt), bytes22(requestId));
        if (msg.value != 0) _heldFees[key] = msg.value;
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
        for (uint256 i; i < results.length; ++i) _settle(results[i]);
    }

    /// @notice Tries again to deliver a pass whose callback failed, with all the gas that is sent. Anyone may.
    function deliver(uint256 validationId, address claimer) external {
        Request storage request = _requests[_keyOf(validationId, claimer)];
        if (request.status != Status.PassedUndelivered) revert NothingToDeliver();
        request.status = Status.Passed;
        (bool delivered, bytes memory reason) = _callBack(validationId, claimer, gasleft());
        if (!delivered) revert CallbackReverted(reason);
        emit PassDelivered(validationId, claimer);
    }

    /// @notice Credits back the fee of a request that has expired. Asking again does this too. Anyone may.
    function expire(uint256 validationId, address claimer) external {
        bytes32 key = _keyOf(validationId, claimer);
        Request storage request = _requests[key];
        if (request.status != Status.Pending || block.timestamp <= request.expiresAt) revert NotExpired();
        request.status = Status.Expired;
        if (request.hasFee) _creditBack(key, claimer);
    }

    /// @notice Pays out the caller's credit.
    function withdraw(address payable to) external {
        uint256 amount = credits[msg.sender];
        credits[msg.sender] = 0;
        _payOut(to, amount);
    }

    /// @notice Pays out the fees of judged requests.
    function withdrawFees(address payable to) external onlyOwner {
        uint256 amount = earnedFees;
        earnedFees = 0;
        _payOut(to, amount);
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
        return _isPass(_requests[_keyOf(validationId, claimer)].status);
    }

    /// @notice JSON for the caller, whose `state` is `NOSTATE`, `PREVALIDATION`, `SUCCESS` or `FAIL`.
    function getValidationState(uint256 validationId) external view returns (string memory) {
        Status status = _statusOf(_requests[_keyOf(validationId, msg.sender)]);
        string memory state = "NOSTATE";
        if (status == Status.Pending) state = "PREVALIDATION";
        if (status == Status.Failed) state = "FAIL";
        if (_isPass(status)) state = "SUCCESS";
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

    /// @notice An instance; its `configHash` is zero when there is none.
    function getInstance(uint256 validationId) external view returns (Instance memory) {
        return _instances[validationId];
    }

    /// @notice A claimer's latest request for an instance.
    function getRequest(
        uint256 validationId,
        address claimer
    ) external view returns (Status status, uint256 attempt, uint256 expiresAt) {
        Request storage request = _requests[_keyOf(validationId, claimer)];
        return (_statusOf(request), request.attempt, request.expiresAt);
    }

    /// @notice One `Status` byte for each request; `Unknown` where it is not the claimer's latest. `outcome` is ignored.
    function getStatuses(Result[] calldata requests) external view returns (bytes memory statuses) {
        statuses = new bytes(requests.length);
        for (uint256 i; i < requests.length; ++i) {
            Request storage request = _requests[_keyOf(requests[i].validationId, requests[i].claimer)];
            if (request.idPrefix == bytes22(requests[i].requestId)) statuses[i] = bytes1(uint8(_statusOf(request)));
        }
    }

    /// @notice `requestCount` and `bindingCount` in one call, for a watcher to see whether there is anything new.
    function getCounters() external view returns (uint256 requests, uint256 bindings) {
        return (requestCount, bindingCount);
    }

    function _bind(uint256 validationId, bytes calldata params) private {
        if (params.length != 32 || bytes32(params) == 0) revert InvalidParams(params);
        Instance storage instance = _instances[validationId];
        instance.configHash = bytes32(params);
        ++bindingCount;
        emit InstanceConfigured(validationId, instance.organization, bytes32(params));
    }

    /// @dev Reverts unless the caller may ask again, and gives the number of their last attempt.
    function _closeLastAttempt(bytes32 key) private returns (uint24) {
        Request storage last = _requests[key];
        if (_isPass(last.status)) revert AlreadyPassed();
        if (last.status == Status.Pending) {
            if (block.timestamp <= last.expiresAt) revert AlreadyPending(last.expiresAt);
            if (last.hasFee) _creditBack(key, msg.sender);
        }
        return last.attempt;
    }

    function _settle(Result calldata result) private {
        (bytes32 requestId, uint8 outcome) = (result.requestId, result.outcome);
        if (outcome == 0 || outcome > uint8(Status.Errored)) revert InvalidOutcome(outcome);
        bytes32 key = _keyOf(result.validationId, result.claimer);
        Request storage request = _requests[key];
        if (request.status != Status.Pending || request.idPrefix != bytes22(requestId)) return;
        if (block.timestamp > request.expiresAt) return;

        bool hasFee = request.hasFee;
        request.status = Status(outcome);
        emit ValidationSettled(requestId, outcome);
        if (hasFee) {
            if (outcome == uint8(Status.Errored)) _creditBack(key, result.claimer);
            else earnedFees += _takeFee(key);
        }
        if (outcome == uint8(Status.Passed)) _deliverWithAllowance(request, result.validationId, result.claimer);
    }

    function _deliverWithAllowance(Request storage request, uint256 validationId, address claimer) private {
        // A call gets at most 63/64 of what is left, so a sender could otherwise make a sound callback fail.
        uint256 needed = (CALLBACK_GAS * 64) / 63 + LOOKUP_GAS + CALL_OVERHEAD_GAS;
        if (gasleft() < needed) revert NotEnoughGasForCallback(gasleft(), needed);
        (bool delivered, bytes memory reason) = _callBack(validationId, claimer, CALLBACK_GAS);
        if (delivered) return;
        request.status = Status.PassedUndelivered;
        emit DeliveryFailed(validationId, claimer, reason);
    }

    function _callBack(uint256 validationId, address claimer, uint256 allowance) private returns (bool, bytes memory) {
        if (validationId >= FIRST_DIRECT_ID) {
            address receiver = _instances[validationId].receiver;
            if (receiver == address(0)) return (true, "");
            return
                _call(receiver, abi.encodeCall(IPassReceiver.onValidationPassed, (validationId, claimer)), allowance);
        }
        uint256 paysFrom = _challengeOf(validationId);
        if (paysFrom != validationId) {
            return (false, abi.encodeWithSelector(WrongChallenge.selector, validationId, paysFrom));
        }
        bytes memory data = abi.encodeCall(MANAGER.validatorClaimCallback, (VALIDATOR_UID, validationId, claimer));
        return _call(address(MANAGER), data, allowance);
    }

    /// @dev The challenge that the manager would pay from; `validationId` itself where it has no such lookup.
    function _challengeOf(uint256 validationId) private view returns (uint256 id) {
        // Were the lookup starved, a manager that has one would pass for one that has none.
        uint256 needed = LOOKUP_GAS + CALL_OVERHEAD_GAS;
        if (gasleft() < needed) revert NotEnoughGasForCallback(gasleft(), needed);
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

    function _creditBack(bytes32 key, address claimer) private {
        uint256 amount = _takeFee(key);
        credits[claimer] += amount;
        emit FeeCredited(claimer, amount);
    }

    function _takeFee(bytes32 key) private returns (uint256 amount) {
        amount = _heldFees[key];
        delete _heldFees[key];
    }

    function _payOut(address payable to, uint256 amount) private {
        if (amount == 0) revert NothingToWithdraw();
        emit Withdrawn(msg.sender, to, amount);
        Address.sendValue(to, amount);
    }

    function _requireAdmin(uint256 organization) private view {
        if (!MANAGER.orgManager().isAdmin(organization, msg.sender)) revert NotAnAdmin(organization, msg.sender);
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

    function _statusOf(Request storage request) private view returns (Status) {
        return
            request.status == Status.Pending && block.timestamp > request.expiresAt ? Status.Expired : request.status;
    }

    function _isPass(Status status) private pure returns (bool) {
        return status == Status.Passed || status == Status.PassedUndelivered;
    }

    function _keyOf(uint256 validationId, address claimer) private pure returns (bytes32 key) {
        assembly ("memory-safe") {
            mstore(0, validationId)
            mstore(32, claimer)
            key := keccak256(0, 64)
        }
    }
}
