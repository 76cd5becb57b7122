// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {Status} from "../oracle/Request.sol";
import {IRouterOracle} from "./IRouterOracle.sol";
import {Repayments} from "./Repayments.sol";

/// @notice What the router calls of a consumer. Chainlink's `FunctionsClient` has it.
interface IFunctionsConsumer {
    /// @notice `err` is empty exactly when the source returned `response`.
    function handleOracleFulfillment(bytes32 requestId, bytes calldata response, bytes calldata err) external;
}

/// @notice Takes the requests of Chainlink Functions consumers, and answers them by the oracle's signed results.
contract FunctionsRouter is Repayments, EIP712, ReentrancyGuardTransient {
    /// @notice `answer` is the source's response or, if the run `failed`, its error.
    struct Result {
        bytes32 requestId;
        bool failed;
        bytes answer;
    }

    /// @notice A request as Chainlink's toolkit describes it. Amounts are in wei; `adminFee` and the overheads are zero.
    struct Commitment {
        bytes32 requestId;
        address coordinator;
        uint96 estimatedTotalCostJuels;
        address client;
        uint64 subscriptionId;
        uint32 callbackGasLimit;
        uint72 adminFee;
        uint72 donFee;
        uint40 gasOverheadBeforeCallback;
        uint40 gasOverheadAfterCallback;
        uint32 timeoutTimestamp;
    }

    struct Request {
        address consumer;
        uint96 reserved;
        uint64 subscriptionId;
        uint32 callbackGasLimit;
        uint32 expiresAt;
        uint72 fee;
        Status status;
    }

    /// @notice The longest request, in bytes of CBOR.
    uint256 public constant MAX_REQUEST_BYTES = 32_768;
    /// @notice The most gas that a callback may ask for.
    uint32 public constant MAX_CALLBACK_GAS = 2_500_000;
    /// @notice How much of what a callback returns, or reverts with, is kept.
    uint16 public constant MAX_CALLBACK_RETURN_BYTES = 132;

    /// @dev What this contract itself spends between checking the gas and making the callback.
    uint256 private constant CALL_OVERHEAD_GAS = 8_000;
    bytes32 private constant RESULT_TYPEHASH = keccak256("Result(bytes32 requestId,bool failed,bytes answer)");
    bytes32 private constant RESULTS_TYPEHASH = keccak256(
        "Results(Result[] results)Result(bytes32 requestId,bool failed,bytes answer)"
    );

    /// @notice When this contract was deployed.
    uint256 public immutable DEPLOYED_AT;

    uint64 private _requestCount;
    mapping(bytes32 requestId => Request) private _requests;

    /// @notice A consumer asked. It is the first log of `sendRequest`, where the toolkit looks for the request's id.
    event OracleRequest(
        bytes32 indexed requestId,
        address indexed requestingContract,
        address requestInitiator,
        uint64 subscriptionId,
        address subscriptionOwner,
        bytes data,
        uint16 dataVersion,
        bytes32 flags,
        uint64 callbackGasLimit,
        Commitment commitment
    );
    /// @notice Follows each `OracleRequest`, with what that has no room for. `sequence` counts from 1 without gaps.
    event RequestCounted(
        bytes32 indexed requestId,
        uint256 sequence,
        uint256 requestedAt,
        uint256 maxGasPrice,
        uint256 maxResponseBytes
    );
    /// @notice A request got its result, and cost `totalCostJuels` wei. `resultCode` is 1 if the callback failed, else 0.
    event RequestProcessed(
        bytes32 indexed requestId,
        uint64 indexed subscriptionId,
        uint96 totalCostJuels,
        address transmitter,
        uint8 resultCode,
        bytes response,
        bytes err,
        bytes callbackReturnData
    );
    /// @notice What an expired request had reserved is free again.
    event RequestTimedOut(bytes32 indexed requestId);

    error RequestsPaused();
    error EmptyRequestData();
    error RequestTooLong(uint256 length, uint256 limit);
    error GasLimitTooBig(uint32 limit);
    error NotEnoughGasForCallback(uint256 left, uint256 needed);
    error NotExpired();
    error RouteNotFound(bytes32 id);

    constructor(IRouterOracle oracle, uint64 maxTip_) Repayments(oracle, maxTip_) EIP712("FunctionsRouter", "1") {
        DEPLOYED_AT = block.timestamp;
    }

    /// @notice Asks for a source to be run, and reserves the most that this can cost the subscription.
    /// @param donId Any value: there is one network behind this router.
    function sendRequest(
        uint64 subscriptionId,
        bytes calldata data,
        uint16 dataVersion,
        uint32 callbackGasLimit,
        bytes32 donId
    ) external returns (bytes32 requestId) {
        if (ORACLE.paused()) revert RequestsPaused();
        if (data.length == 0) revert EmptyRequestData();
        if (data.length > MAX_REQUEST_BYTES) revert RequestTooLong(data.length, MAX_REQUEST_BYTES);
        isValidCallbackGasLimit(subscriptionId, callbackGasLimit);

        Request memory request = Request({
            consumer: msg.sender,
            reserved: SafeCast.toUint96(_worstCost(callbackGasLimit, _maxGasPrice())),
            subscriptionId: subscriptionId,
            callbackGasLimit: callbackGasLimit,
            expiresAt: SafeCast.toUint32(block.timestamp + ORACLE.requestLifetime()),
            fee: fee,
            status: Status.Pending
        });
        (address owner, uint64 nonce) = _reserve(subscriptionId, request.reserved, request.expiresAt);
        // The owner decides whose secrets the source gets. Nothing of the block is bound, so a reorg keeps the id.
        bytes32 content = keccak256(abi.encode(keccak256(data), dataVersion, callbackGasLimit, donId));
        requestId = keccak256(
            abi.encode(block.chainid, address(this), subscriptionId, owner, msg.sender, nonce, content)
        );
        _requests[requestId] = request;
        _announce(requestId, request, owner, data, dataVersion);
    }

    /// @notice Answers requests and repays the sender. Anyone may send it; a result for no open request is skipped.
    /// @param signatures Over the EIP-712 message `Results`, in ascending order of their signers' addresses.
    function submit(Result[] calldata results, bytes[] calldata signatures) external nonReentrant {
        ORACLE.checkSignatures(_digestOf(results), signatures);
        uint256 open;
        for (uint256 i; i < results.length; ++i) {
            if (_statusOf(results[i].requestId) == Status.Pending) ++open;
        }
        if (open == 0) return;

        uint256 share = _sharedGas() / open;
        uint256 repayments;
        uint256 fees;
        uint256 freeMemory = _freeMemory();
        for (uint256 i; i < results.length; ++i) {
            if (_statusOf(results[i].requestId) != Status.Pending) continue;
            (uint256 repayment, uint256 ownFee) = _settle(results[i], share);
            repayments += repayment;
            fees += ownFee;
            _rewindMemory(freeMemory);
        }
        _payOut(repayments, fees);
    }

    /// @notice Frees what an expired request had reserved. Its consumer is not called. Anyone may.
    function expire(bytes32 requestId) public {
        Request storage request = _requests[requestId];
        if (request.status != Status.Pending || block.timestamp <= request.expiresAt) revert NotExpired();
        request.status = Status.Expired;
        _release(request.subscriptionId, request.reserved, 0);
        emit RequestTimedOut(requestId);
    }

    /// @notice `expire`, as the toolkit calls it. Only the `requestId` of each is read.
    function timeoutRequests(Commitment[] calldata commitments) external {
        for (uint256 i; i < commitments.length; ++i) expire(commitments[i].requestId);
    }

    /// @notice One `Status` byte for each request.
    function getStatuses(bytes32[] calldata requestIds) external view returns (bytes memory statuses) {
        statuses = new bytes(requestIds.length);
        for (uint256 i; i < requestIds.length; ++i) statuses[i] = bytes1(uint8(_statusOf(requestIds[i])));
    }

    /// @notice The oracle contract's counters and the time, then this router's count of requests: a watcher's one call.
    function getCounters()
        external
        view
        returns (uint256 oracleRequests, uint256 bindings, uint256 time, uint256 requests)
    {
        (oracleRequests, bindings, time) = ORACLE.getCounters();
        requests = _requestCount;
    }

    /// @notice The most that a request costs, in wei, if its result is sent at `gasPriceWei`.
    function estimateCost(
        uint64,
        bytes calldata,
        uint32 callbackGasLimit,
        uint256 gasPriceWei
    ) external view returns (uint96) {
        return SafeCast.toUint96(_worstCost(callbackGasLimit, gasPriceWei));
    }

    /// @notice This contract for any DON id, since it is its own coordinator. It reverts for the allow list's id.
    function getContractById(bytes32 id) external view returns (address) {
        if (id == 0) revert RouteNotFound(id);
        return address(this);
    }

    /// @notice Zero: there is no allow list.
    function getAllowListId() external pure returns (bytes32) {
        return 0;
    }

    /// @notice Reverts if a callback may not have this much gas.
    function isValidCallbackGasLimit(uint64, uint32 callbackGasLimit) public pure {
        if (callbackGasLimit > MAX_CALLBACK_GAS) revert GasLimitTooBig(MAX_CALLBACK_GAS);
    }

    function _announce(
        bytes32 requestId,
        Request memory request,
        address owner,
        bytes calldata data,
        uint16 dataVersion
    ) private {
        Commitment memory commitment;
        commitment.requestId = requestId;
        commitment.coordinator = address(this);
        commitment.estimatedTotalCostJuels = request.reserved;
        commitment.client = msg.sender;
        commitment.subscriptionId = request.subscriptionId;
        commitment.callbackGasLimit = request.callbackGasLimit;
        commitment.donFee = request.fee;
        commitment.timeoutTimestamp = request.expiresAt;
        emit OracleRequest(
            requestId,
            msg.sender,
            tx.origin, // solhint-disable-line avoid-tx-origin
            request.subscriptionId,
            owner,
            data,
            dataVersion,
            0,
            request.callbackGasLimit,
            commitment
        );
        emit RequestCounted(requestId, ++_requestCount, block.timestamp, _maxGasPrice(), maxResponseBytes);
    }

    /// @param share This result's part of the gas that the transaction's results share.
    function _settle(Result calldata result, uint256 share) private returns (uint256 repayment, uint256 ownFee) {
        uint256 gasAtStart = gasleft();
        Request storage request = _requests[result.requestId];
        request.status = result.failed ? Status.Errored : Status.Passed;
        bytes memory response;
        bytes memory err;
        if (!result.failed)
            response = result.answer;
            // A consumer takes an empty error for success, and the empty response for zero.
        else if (result.answer.length == 0) err = "the request failed";
        else err = result.answer;

        // The reservation stands during the callback, so that the subscription cannot be cancelled from inside it.
        (bool delivered, bytes memory returned) = _callBack(
            request,
            abi.encodeCall(IFunctionsConsumer.handleOracleFulfillment, (result.requestId, response, err))
        );
        if (!delivered && !result.failed) request.status = Status.PassedUndelivered;

        // All is taken and the change given back, so that the dear first writes fall inside what is measured.
        _release(request.subscriptionId, request.reserved, request.reserved);
        ownFee = request.fee;
        repayment = _repaymentFor(gasAtStart - gasleft() + share, result.answer.length);
        repayment = Math.min(repayment, request.reserved - ownFee);
        uint96 cost = uint96(repayment + ownFee);
        _giveBack(request.subscriptionId, request.reserved - cost);
        emit RequestProcessed(
            result.requestId,
            request.subscriptionId,
            cost,
            msg.sender,
            delivered ? 0 : 1,
            response,
            err,
            returned
        );
    }

    /// @dev Copies only the start of what comes back, so that a huge reply costs the batch nothing.
    function _callBack(Request storage request, bytes memory data) private returns (bool ok, bytes memory returned) {
        address consumer = request.consumer;
        uint256 allowance = request.callbackGasLimit;
        // A call gets at most 63/64 of what is left, so a sender could otherwise make a sound callback fail.
        uint256 needed = (allowance * 64) / 63 + CALL_OVERHEAD_GAS;
        if (gasleft() < needed) revert NotEnoughGasForCallback(gasleft(), needed);
        uint256 size;
        assembly ("memory-safe") {
            ok := call(allowance, consumer, 0, add(data, 32), mload(data), 0, 0)
            size := returndatasize()
        }
        returned = new bytes(Math.min(size, MAX_CALLBACK_RETURN_BYTES));
        assembly ("memory-safe") {
            returndatacopy(add(returned, 32), 0, mload(returned))
        }
    }

    function _statusOf(bytes32 requestId) private view returns (Status status) {
        Request storage request = _requests[requestId];
        status = request.status;
        if (status == Status.Pending && block.timestamp > request.expiresAt) status = Status.Expired;
    }

    function _digestOf(Result[] calldata results) private view returns (bytes32) {
        bytes32[] memory hashes = new bytes32[](results.length);
        uint256 freeMemory = _freeMemory();
        for (uint256 i; i < results.length; ++i) {
            Result calldata result = results[i];
            hashes[i] = keccak256(
                abi.encode(RESULT_TYPEHASH, result.requestId, result.failed, keccak256(result.answer))
            );
            _rewindMemory(freeMemory);
        }
        return _hashTypedDataV4(keccak256(abi.encode(RESULTS_TYPEHASH, keccak256(abi.encodePacked(hashes)))));
    }

    function _freeMemory() private pure returns (uint256 pointer) {
        assembly ("memory-safe") {
            pointer := mload(0x40)
        }
    }

    /// @dev Memory gets dearer as it grows, so each result uses the same: a later one must not pay for an earlier.
    function _rewindMemory(uint256 pointer) private pure {
        assembly ("memory-safe") {
            mstore(0x40, pointer)
        }
    }
}
