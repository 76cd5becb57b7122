// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Asks once and is gone, so that the chain's state grows only by the request.
contract Passerby {
    constructor(address target, bytes memory data) {
        (bool ok, ) = target.call(data);
        require(ok, "the request reverted");
        selfdestruct(payable(msg.sender));
    }
}

/// @notice Makes many requests in one transaction, each from an address of its own.
contract Crowd {
    function ask(address target, bytes calldata data, uint256 count) external {
        for (uint256 i; i < count; ++i) new Passerby(target, data);
    }
}
