// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Commitments} from "../Commitments.sol";
import {Status} from "../oracle/Request.sol";
import {ValidatorOracle} from "../ValidatorOracle.sol";

/// @notice One round of a board game in which both players set up their pieces unseen, then reveal them to the oracle.
/// @dev It is its own Commitments contract, because a player who could commit many set-ups would choose among them
///      after seeing the opponent's.
contract BoardGame is Commitments, Ownable {
    struct Match {
        address[2] players;
        uint64 deadline;
        bool bothCommitted;
        bool aborted;
    }

    /// @notice A coordinate is a square from 0 to 63.
    uint256 public constant SQUARES = 64;
    /// @notice The most pieces in a set-up.
    uint256 public constant MAX_PIECES = 16;

    /// @notice Where reveals are judged.
    ValidatorOracle public immutable ORACLE;
    /// @notice The instance that judges them. A claimer passes an instance once, so a player has one match a round.
    uint256 public immutable VALIDATION_ID;
    /// @notice The seconds that players have to commit, and again to reveal once both have committed.
    uint64 public immutable TIME_CONTROL;

    /// @notice How many matches there are; the id of the latest.
    uint256 public matchCount;
    /// @notice A player's match, or zero.
    mapping(address player => uint256 matchId) public matchOf;
    /// @notice Whether a player has committed their set-up.
    mapping(address player => bool) public hasCommitted;

    mapping(uint256 matchId => Match) private _matches;

    /// @notice Two players were paired.
    event MatchCreated(uint256 indexed matchId, address indexed first, address indexed second);
    /// @notice Both players have committed, and must reveal by `deadline`.
    event RevealOpened(uint256 indexed matchId, uint256 deadline);
    /// @notice The time control passed without both reveals.
    event MatchAborted(uint256 indexed matchId);

    error AlreadySeated(address player);
    error NotSeated(address account);
    error AlreadyCommitted();
    error TooLate(uint256 deadline);
    error NoOpenMatch(uint256 matchId);
    error TimeControlRunning(uint256 deadline);
    error RevealPending(address player);
    error BothRevealed();

    constructor(ValidatorOracle oracle, uint256 validationId, uint64 timeControl) Ownable(msg.sender) {
        ORACLE = oracle;
        VALIDATION_ID = validationId;
        TIME_CONTROL = timeControl;
    }

    /// @notice Pairs two players, and starts their time to commit.
    function createMatch(address first, address second) external onlyOwner returns (uint256 matchId) {
        matchId = ++matchCount;
        _seat(first, matchId);
        _seat(second, matchId);
        _matches[matchId] = Match([first, second], uint64(block.timestamp) + TIME_CONTROL, false, false);
        emit MatchCreated(matchId, first, second);
    }

    /// @notice Aborts a match whose time control has passed without both reveals. Anyone may.
    function abort(uint256 matchId) external {
        Match storage game = _matches[matchId];
        if (game.deadline == 0 || game.aborted) revert NoOpenMatch(matchId);
        if (block.timestamp <= game.deadline) revert TimeControlRunning(game.deadline);
        (address first, address second) = (game.players[0], game.players[1]);
        if (_hasRevealed(first) && _hasRevealed(second)) revert BothRevealed();
        // A reveal that was sent in time counts, however long the oracle takes to judge it.
        if (_mayYetCount(first, game.deadline) && _mayYetCount(second, game.deadline)) {
            revert RevealPending(_hasRevealed(first) ? second : first);
        }
        game.aborted = true;
        emit MatchAborted(matchId);
    }

    /// @notice A match; its `deadline` is zero when there is none.
    function getMatch(uint256 matchId) external view returns (Match memory) {
        return _matches[matchId];
    }

    /// @notice Whether `player` may reveal now: both players have committed, and the time control has not passed.
    function isRevealOpen(uint256 matchId, address player) external view returns (bool) {
        Match storage game = _matches[matchId];
        return matchOf[player] == matchId && game.bothCommitted && block.timestamp <= game.deadline;
    }

    /// @notice Whether a set-up has one piece id for each coordinate, each on a square of its own.
    function isLegal(uint8[] calldata coordinates, uint8[] calldata pieceIds) external pure returns (bool) {
        uint256 count = coordinates.length;
        if (count == 0 || count > MAX_PIECES || count != pieceIds.length) return false;
        uint256 taken;
        for (uint256 i; i < count; ++i) {
            uint256 square = 1 << coordinates[i];
            if (coordinates[i] >= SQUARES || taken & square != 0) return false;
            taken |= square;
        }
        return true;
    }

    /// @notice Commits the caller's one set-up. The second commitment of a match starts the time to reveal.
    function commit(bytes32 hash) public override {
        uint256 matchId = matchOf[msg.sender];
        if (matchId == 0) revert NotSeated(msg.sender);
        if (hasCommitted[msg.sender]) revert AlreadyCommitted();
        Match storage game = _matches[matchId];
        if (block.timestamp > game.deadline) revert TooLate(game.deadline);
        hasCommitted[msg.sender] = true;
        super.commit(hash);
        if (!hasCommitted[game.players[0]] || !hasCommitted[game.players[1]]) return;
        // Stored, so that this slot always changes: an estimate of gas that met the same deadline would fall short.
        game.bothCommitted = true;
        game.deadline = uint64(block.timestamp) + TIME_CONTROL;
        emit RevealOpened(matchId, game.deadline);
    }

    function _seat(address player, uint256 matchId) private {
        if (matchOf[player] != 0) revert AlreadySeated(player);
        matchOf[player] = matchId;
    }

    function _hasRevealed(address player) private view returns (bool) {
        return ORACLE.hasPassed(VALIDATION_ID, player);
    }

    /// @dev A request made after the deadline will fail, and must not hold up an abort.
    function _mayYetCount(address player, uint256 deadline) private view returns (bool) {
        (Status status, , uint256 expiresAt) = ORACLE.getRequest(VALIDATION_ID, player);
        return _hasRevealed(player) || (status == Status.Pending && expiresAt <= deadline + ORACLE.requestLifetime());
    }
}
