// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @notice Balances of the native coin, each with an owner and the consumers that may spend it.
/// @dev The names and types of the functions, events and errors are those that Chainlink's toolkit expects.
abstract contract Subscriptions {
    /// @notice `blockedBalance` is the part of `balance` that requests have reserved. `flags` is always zero.
    struct SubscriptionView {
        uint96 balance;
        address owner;
        uint96 blockedBalance;
        address proposedOwner;
        address[] consumers;
        bytes32 flags;
    }

    struct Subscription {
        uint96 balance;
        address owner;
        uint96 reserved;
        uint64 reservations;
        /// @dev When the last of its requests expires.
        uint32 openUntil;
        address proposedOwner;
        address[] consumers;
    }

    struct Consumer {
        bool allowed;
        /// @dev Outlives a removal, so that no request id comes twice.
        uint64 requests;
    }

    /// @notice The most consumers of one subscription.
    uint16 public constant MAX_CONSUMERS = 100;

    uint64 private _subscriptionCount;
    mapping(uint64 subscriptionId => Subscription) private _subscriptions;
    mapping(uint64 subscriptionId => mapping(address consumer => Consumer)) private _consumers;

    /// @notice A subscription was created. Ids count from 1, and none is used twice.
    event SubscriptionCreated(uint64 indexed subscriptionId, address owner);
    /// @notice Someone added to a subscription's balance.
    event SubscriptionFunded(uint64 indexed subscriptionId, uint256 oldBalance, uint256 newBalance);
    /// @notice A consumer may now make requests.
    event SubscriptionConsumerAdded(uint64 indexed subscriptionId, address consumer);
    /// @notice A consumer may make no more requests.
    event SubscriptionConsumerRemoved(uint64 indexed subscriptionId, address consumer);
    /// @notice A subscription was ended, and its balance paid out.
    event SubscriptionCanceled(uint64 indexed subscriptionId, address fundsRecipient, uint256 fundsAmount);
    /// @notice A subscription was offered to another owner.
    event SubscriptionOwnerTransferRequested(uint64 indexed subscriptionId, address from, address to);
    /// @notice A subscription has a new owner.
    event SubscriptionOwnerTransferred(uint64 indexed subscriptionId, address from, address to);

    error InvalidSubscription();
    error InvalidConsumer();
    error InvalidRecipient(address to);
    error TooManyConsumers(uint16 maximumConsumers);
    error MustBeSubscriptionOwner();
    error MustBeProposedOwner(address proposedOwner);
    error CannotRemoveWithPendingRequests();
    /// @notice What is not reserved yet, `available`, is less than the request would reserve.
    error InsufficientBalance(uint96 available);

    /// @notice Creates an empty subscription that the caller owns.
    function createSubscription() public returns (uint64 subscriptionId) {
        subscriptionId = ++_subscriptionCount;
        _subscriptions[subscriptionId].owner = msg.sender;
        emit SubscriptionCreated(subscriptionId, msg.sender);
    }

    /// @notice Creates a subscription with its first consumer.
    function createSubscriptionWithConsumer(address consumer) external returns (uint64 subscriptionId) {
        subscriptionId = createSubscription();
        addConsumer(subscriptionId, consumer);
    }

    /// @notice Adds what is sent to a subscription's balance. Anyone may; only its owner can take it out.
    function fundSubscription(uint64 subscriptionId) external payable {
        Subscription storage subscription = _existing(subscriptionId);
        uint256 oldBalance = subscription.balance;
        subscription.balance = SafeCast.toUint96(oldBalance + msg.value);
        emit SubscriptionFunded(subscriptionId, oldBalance, oldBalance + msg.value);
    }

    /// @notice Lets an address make requests that the subscription pays for. Adding it again changes nothing.
    function addConsumer(uint64 subscriptionId, address consumer) public {
        address[] storage consumers = _owned(subscriptionId).consumers;
        if (_consumers[subscriptionId][consumer].allowed) return;
        if (consumers.length == MAX_CONSUMERS) revert TooManyConsumers(MAX_CONSUMERS);
        _consumers[subscriptionId][consumer].allowed = true;
        consumers.push(consumer);
        emit SubscriptionConsumerAdded(subscriptionId, consumer);
    }

    /// @notice Stops a consumer at once, so that a busy one cannot hold on. Its open requests are still answered.
    function removeConsumer(uint64 subscriptionId, address consumer) external {
        address[] storage consumers = _owned(subscriptionId).consumers;
        if (!_consumers[subscriptionId][consumer].allowed) revert InvalidConsumer();
        _consumers[subscriptionId][consumer].allowed = false;
        uint256 index;
        while (consumers[index] != consumer) ++index;
        consumers[index] = consumers[consumers.length - 1];
        consumers.pop();
        emit SubscriptionConsumerRemoved(subscriptionId, consumer);
    }

    /// @notice Offers a subscription to `newOwner`. The zero address takes an offer back.
    function proposeSubscriptionOwnerTransfer(uint64 subscriptionId, address newOwner) external {
        _owned(subscriptionId).proposedOwner = newOwner;
        emit SubscriptionOwnerTransferRequested(subscriptionId, msg.sender, newOwner);
    }

    /// @notice Takes over a subscription that was offered to the caller.
    function acceptSubscriptionOwnerTransfer(uint64 subscriptionId) external {
        Subscription storage subscription = _existing(subscriptionId);
        if (msg.sender != subscription.proposedOwner) revert MustBeProposedOwner(subscription.proposedOwner);
        emit SubscriptionOwnerTransferred(subscriptionId, subscription.owner, msg.sender);
        subscription.owner = msg.sender;
        delete subscription.proposedOwner;
    }

    /// @notice Ends a subscription and pays its whole balance to `to`, once each request is answered or has expired.
    function cancelSubscription(uint64 subscriptionId, address payable to) external {
        uint256 balance = _owned(subscriptionId).balance;
        if (to == address(0)) revert InvalidRecipient(to);
        if (pendingRequestExists(subscriptionId)) revert CannotRemoveWithPendingRequests();
        delete _subscriptions[subscriptionId];
        emit SubscriptionCanceled(subscriptionId, to, balance);
        Address.sendValue(to, balance);
    }

    /// @notice Reverts for a subscription that was never created, or was cancelled.
    function getSubscription(uint64 subscriptionId) external view returns (SubscriptionView memory) {
        Subscription storage found = _existing(subscriptionId);
        return SubscriptionView(found.balance, found.owner, found.reserved, found.proposedOwner, found.consumers, 0);
    }

    /// @notice How many subscriptions have been created; the id of the latest.
    function getSubscriptionCount() external view returns (uint64) {
        return _subscriptionCount;
    }

    /// @notice Whether a request still holds a reservation, and the latest request's time is not over.
    function pendingRequestExists(uint64 subscriptionId) public view returns (bool) {
        Subscription storage subscription = _subscriptions[subscriptionId];
        return subscription.reservations != 0 && block.timestamp <= subscription.openUntil;
    }

    /// @dev Sets `amount` aside for a request of the caller's, and gives that request's number among the caller's.
    function _reserve(
        uint64 subscriptionId,
        uint96 amount,
        uint32 expiresAt
    ) internal returns (address owner, uint64 nonce) {
        Subscription storage subscription = _existing(subscriptionId);
        Consumer storage consumer = _consumers[subscriptionId][msg.sender];
        if (!consumer.allowed) revert InvalidConsumer();
        uint96 available = subscription.balance - subscription.reserved;
        if (available < amount) revert InsufficientBalance(available);
        subscription.reserved += amount;
        ++subscription.reservations;
        // Without a branch, so that an estimate of the gas holds in whichever second the request is mined.
        subscription.openUntil = uint32(Math.max(subscription.openUntil, expiresAt));
        return (subscription.owner, ++consumer.requests);
    }

    /// @dev Ends a reservation, of which `cost` is spent.
    function _release(uint64 subscriptionId, uint96 amount, uint96 cost) internal {
        Subscription storage subscription = _subscriptions[subscriptionId];
        // Cancelling has already paid out what its expired requests had reserved.
        if (subscription.owner == address(0)) return;
        subscription.reserved -= amount;
        --subscription.reservations;
        subscription.balance -= cost;
    }

    function _giveBack(uint64 subscriptionId, uint96 change) internal {
        _subscriptions[subscriptionId].balance += change;
    }

    function _existing(uint64 subscriptionId) private view returns (Subscription storage subscription) {
        subscription = _subscriptions[subscriptionId];
        if (subscription.owner == address(0)) revert InvalidSubscription();
    }

    function _owned(uint64 subscriptionId) private view returns (Subscription storage subscription) {
        subscription = _existing(subscriptionId);
        if (subscription.owner != msg.sender) revert MustBeSubscriptionOwner();
    }
}
