// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Records who committed which hash, and when. It has no owner, so one deployment serves a whole chain.
contract Commitments {
    /// @notice When a hash was committed; both are zero when it was not.
    struct Commitment {
        uint64 blockNumber;
        uint64 timestamp;
    }

    /// @notice The `committer` to ask for the earliest commitment of a hash by any account.
    address public constant ANYONE = address(0);

    address private constant ARB_SYS = address(100);
    bytes4 private constant ARB_BLOCK_NUMBER = bytes4(keccak256("arbBlockNumber()"));
    uint256 private constant ARB_SYS_GAS = 20_000;

    /// @dev There `block.number` is the parent chain's, which cannot be compared with the numbers that nodes report.
    bool private immutable ON_ARBITRUM;

    mapping(bytes32 hash => mapping(address committer => Commitment)) private _commitments;

    /// @notice An account committed a hash for the first time.
    event Committed(address indexed committer, bytes32 indexed hash);

    error NoBlockNumber();

    constructor() {
        ON_ARBITRUM = _arbitrumBlockNumber() != 0;
    }

    /// @notice Records that the caller knows `hash` now. Committing it again changes nothing.
    /// @dev Each account has its own record, so whoever copies a hash and gets in first takes nothing from its author.
    function commit(bytes32 hash) public virtual {
        mapping(address committer => Commitment) storage ofHash = _commitments[hash];
        if (ofHash[msg.sender].timestamp != 0) return;
        uint256 blockNumber = ON_ARBITRUM ? _arbitrumBlockNumber() : block.number;
        if (blockNumber == 0) revert NoBlockNumber();

        Commitment memory made = Commitment(uint64(blockNumber), uint64(block.timestamp));
        ofHash[msg.sender] = made;
        if (ofHash[ANYONE].timestamp == 0) ofHash[ANYONE] = made;
        emit Committed(msg.sender, hash);
    }

    /// @notice When `committer`, or `ANYONE`, first committed `hash`.
    function getCommitment(address committer, bytes32 hash) external view returns (Commitment memory) {
        return _commitments[hash][committer];
    }

    /// @dev Zero where the chain has no ArbSys precompile.
    function _arbitrumBlockNumber() private view returns (uint256) {
        (bool answered, bytes memory reply) = ARB_SYS.staticcall{gas: ARB_SYS_GAS}(abi.encodePacked(ARB_BLOCK_NUMBER));
        return answered && reply.length == 32 ? abi.decode(reply, (uint256)) : 0;
    }
}
