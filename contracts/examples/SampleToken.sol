// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @notice A reward to try things out with. It is worth nothing: anyone can mint it.
contract SampleToken is ERC20("Sample Token", "SAMPLE") {
    /// @notice Makes `amount` new base units for `to`.
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}
