// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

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

/// @notice A claimer's latest request for one instance.
/// @dev One word, so that it is read once and written once, which a struct in storage is not. From the top:
/// the start of `requestId` (184 bits), `expiresAt` (40), `attempt` (24), 4 unused, whether it has a fee (1), status (3).
type Request is uint256;

using RequestFields for Request global;

/// @notice Makes and reads a `Request`.
library RequestFields {
    uint256 private constant ID_SHIFT = 72;
    uint256 private constant EXPIRY_SHIFT = 32;
    uint256 private constant ATTEMPT_SHIFT = 8;
    uint256 private constant FEE_BIT = 8;
    uint256 private constant STATUS_BITS = 7;

    function pending(bytes32 id, uint40 expiry, uint24 number, bool withFee) internal pure returns (Request) {
        uint256 word = (uint256(id) >> ID_SHIFT) << ID_SHIFT;
        word |= (uint256(expiry) << EXPIRY_SHIFT) | (uint256(number) << ATTEMPT_SHIFT);
        return Request.wrap(word | (withFee ? FEE_BIT : 0) | uint256(Status.Pending));
    }

    /// @param status_ A `Status` as a number, which a result's outcome is too.
    function withStatus(Request request, uint256 status_) internal pure returns (Request) {
        return Request.wrap((Request.unwrap(request) & ~STATUS_BITS) | status_);
    }

    function hasId(Request request, bytes32 id) internal pure returns (bool) {
        return (Request.unwrap(request) ^ uint256(id)) >> ID_SHIFT == 0;
    }

    /// @dev Whether it has this id, is pending and is not overdue. Every result pays for this, so it does not branch.
    function awaits(Request request, bytes32 id) internal view returns (bool open) {
        uint256 wanted = uint256(Status.Pending);
        assembly ("memory-safe") {
            let differs := or(shr(ID_SHIFT, xor(request, id)), xor(and(request, STATUS_BITS), wanted))
            open := iszero(or(differs, gt(timestamp(), and(shr(EXPIRY_SHIFT, request), 0xffffffffff))))
        }
    }

    function expiresAt(Request request) internal pure returns (uint256) {
        return uint40(Request.unwrap(request) >> EXPIRY_SHIFT);
    }

    function attempt(Request request) internal pure returns (uint24) {
        return uint24(Request.unwrap(request) >> ATTEMPT_SHIFT);
    }

    function hasFee(Request request) internal pure returns (bool) {
        return Request.unwrap(request) & FEE_BIT != 0;
    }

    /// @dev As it is stored: a request that has expired stays `Pending` until someone closes it.
    function isStoredAs(Request request, Status status_) internal pure returns (bool) {
        return Request.unwrap(request) & STATUS_BITS == uint256(status_);
    }

    function isPass(Request request) internal pure returns (bool) {
        return request.isStoredAs(Status.Passed) || request.isStoredAs(Status.PassedUndelivered);
    }

    function isOverdue(Request request) internal view returns (bool) {
        return block.timestamp > request.expiresAt();
    }

    function status(Request request) internal view returns (Status) {
        if (request.isStoredAs(Status.Pending) && request.isOverdue()) return Status.Expired;
        return Status(Request.unwrap(request) & STATUS_BITS);
    }
}
