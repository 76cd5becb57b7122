// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {IChallengeManager, IChallengeValidator, IOrganizationManager} from "./interfaces/IChallengeManager.sol";

/// @notice Holds challenges' rewards in escrow, and pays each claimer whom a challenge's validator names.
/// @dev It has no owner, and nothing of a challenge's terms can change. A challenge's id is its `validationId`.
contract ChallengeManager is IChallengeManager, ReentrancyGuardTransient {
    using SafeERC20 for IERC20;

    /// @notice What an organization offers: `reward` of `token` to each of `maxClaims` claimers.
    /// @dev Requests count from `startTime` to `endTime`, both inclusive. What a payment reads fills four slots.
    struct Terms {
        address validator;
        uint48 startTime;
        uint48 endTime;
        IERC20 token;
        uint64 maxClaims;
        uint256 reward;
        bytes32 validatorUID;
        uint256 organization;
    }

    struct Challenge {
        Terms terms;
        address funder;
        uint64 claims;
        bool ended;
    }

    /// @notice How long after `endTime` a pass is still paid: a request made in time may be judged or delivered late.
    /// @dev The callback does not say when a request was made, so the validator must fail those made after `endTime`.
    uint256 public constant DELIVERY_WINDOW = 2 days;

    IOrganizationManager private immutable ORGANIZATIONS;

    /// @notice How many challenges there are. Their ids count from 0, across organizations.
    uint256 public challengeCount;
    /// @notice Whether a challenge has paid a claimer.
    mapping(uint256 id => mapping(address claimer => bool)) public isPaid;

    mapping(uint256 id => Challenge) private _challenges;
    mapping(uint256 organization => uint256[]) private _challengesOf;

    /// @notice A challenge was created, and its rewards were taken from `funder`.
    event ChallengeCreated(uint256 indexed id, uint256 indexed organization, address indexed funder, Terms terms);
    /// @notice A claimer was paid.
    event RewardClaimed(uint256 indexed id, address indexed claimer, uint256 claimTime, uint256 amount);
    /// @notice A challenge was ended, and `refund` went back to its funder.
    event ChallengeEnded(uint256 indexed id, uint256 refund);

    error InvalidOrganizationManager(address organizations);
    error InvalidValidator(address validator);
    error InvalidToken(address token);
    error InvalidPeriod(uint256 startTime, uint256 endTime);
    error InvalidReward(uint256 reward, uint256 maxClaims);
    /// @notice Less arrived than was sent: the token takes a fee on transfers, so the last claimer would go unpaid.
    error EscrowShort(uint256 received, uint256 needed);
    error NotAnAdmin(uint256 organization, address account);
    error UnknownChallenge(uint256 id);
    error NotTheValidator(uint256 id, address caller, bytes32 validatorUID);
    error ChallengeNotStarted(uint256 id, uint256 startTime);
    error ChallengeOver(uint256 id);
    error ChallengeFull(uint256 id);
    error ChallengeStillOpen(uint256 id, uint256 paysUntil);
    error AlreadyPaid(uint256 id, address claimer);

    constructor(IOrganizationManager organizations) {
        if (address(organizations).code.length == 0) revert InvalidOrganizationManager(address(organizations));
        ORGANIZATIONS = organizations;
    }

    /// @notice Creates a challenge, and takes `reward * maxClaims` from the caller, an admin who has approved it.
    /// @param params For the validator: what the `hash` command prints as `validatorParams`.
    /// @dev The guard keeps a token from having one deposit counted for two challenges. Paying takes no guard: under
    /// one, a token's hook could submit results from here, and so make other challenges' payments fail.
    function createChallenge(Terms calldata terms, bytes calldata params) external nonReentrant returns (uint256 id) {
        _checkTerms(terms);
        _takeEscrow(terms.token, terms.reward * terms.maxClaims);
        id = challengeCount++;
        _challenges[id].terms = terms;
        _challenges[id].funder = msg.sender;
        _challengesOf[terms.organization].push(id);
        emit ChallengeCreated(id, terms.organization, msg.sender, terms);
        IChallengeValidator(terms.validator).setConfigFromParams(id, params);
    }

    /// @inheritdoc IChallengeManager
    function validatorClaimCallback(bytes32 validatorUID, uint256 id, address claimer) external {
        Challenge storage challenge = _challengeAt(id);
        Terms storage terms = challenge.terms;
        if (msg.sender != terms.validator || validatorUID != terms.validatorUID) {
            revert NotTheValidator(id, msg.sender, validatorUID);
        }
        if (isPaid[id][claimer]) revert AlreadyPaid(id, claimer);
        if (challenge.claims == terms.maxClaims) revert ChallengeFull(id);
        if (challenge.ended || block.timestamp > terms.endTime + DELIVERY_WINDOW) revert ChallengeOver(id);
        if (block.timestamp < terms.startTime) revert ChallengeNotStarted(id, terms.startTime);

        isPaid[id][claimer] = true;
        ++challenge.claims;
        emit RewardClaimed(id, claimer, block.timestamp, terms.reward);
        terms.token.safeTransfer(claimer, terms.reward);
    }

    /// @notice Ends a challenge, and sends what is left back to its funder. Anyone may once it can pay no more;
    /// an admin also before it starts, when no one can have earned a reward.
    function endChallenge(uint256 id) external returns (uint256 refund) {
        Challenge storage challenge = _challengeAt(id);
        Terms storage terms = challenge.terms;
        if (challenge.ended) revert ChallengeOver(id);
        refund = terms.reward * (terms.maxClaims - challenge.claims);
        uint256 paysUntil = terms.endTime + DELIVERY_WINDOW;
        if (block.timestamp < terms.startTime) _requireAdmin(terms.organization);
        else if (refund != 0 && block.timestamp <= paysUntil) revert ChallengeStillOpen(id, paysUntil);

        challenge.ended = true;
        emit ChallengeEnded(id, refund);
        if (refund != 0) terms.token.safeTransfer(challenge.funder, refund);
    }

    /// @inheritdoc IChallengeManager
    function orgManager() external view returns (IOrganizationManager) {
        return ORGANIZATIONS;
    }

    /// @notice The organization that a challenge belongs to; 0 for an unknown id.
    function getOrganizationId(uint256 id) external view returns (uint256) {
        return _challenges[id].terms.organization;
    }

    /// @notice The first and the last second in which a request counts.
    function activePeriod(uint256 id) external view returns (uint256 startTime, uint256 endTime) {
        Terms storage terms = _challengeAt(id).terms;
        return (terms.startTime, terms.endTime);
    }

    /// @notice A challenge's terms, who funded it, how many it has paid, and whether it was ended.
    function getChallenge(uint256 id) external view returns (Challenge memory) {
        return _challengeAt(id);
    }

    /// @notice An organization's challenges, oldest first, from position `start` to before `end`.
    function getChallengesOf(
        uint256 organization,
        uint256 start,
        uint256 end
    ) external view returns (uint256[] memory ids) {
        uint256[] storage all = _challengesOf[organization];
        if (end > all.length) end = all.length;
        ids = new uint256[](start < end ? end - start : 0);
        for (uint256 i; i < ids.length; ++i) ids[i] = all[start + i];
    }

    function _takeEscrow(IERC20 token, uint256 amount) private {
        uint256 before = token.balanceOf(address(this));
        token.safeTransferFrom(msg.sender, address(this), amount);
        uint256 held = token.balanceOf(address(this));
        uint256 received = held > before ? held - before : 0;
        if (received < amount) revert EscrowShort(received, amount);
    }

    function _checkTerms(Terms calldata terms) private view {
        _requireAdmin(terms.organization);
        if (terms.validator.code.length == 0) revert InvalidValidator(terms.validator);
        if (address(terms.token).code.length == 0) revert InvalidToken(address(terms.token));
        if (terms.startTime > terms.endTime || terms.endTime < block.timestamp) {
            revert InvalidPeriod(terms.startTime, terms.endTime);
        }
        if (terms.reward == 0 || terms.maxClaims == 0 || terms.reward > type(uint256).max / terms.maxClaims) {
            revert InvalidReward(terms.reward, terms.maxClaims);
        }
    }

    function _requireAdmin(uint256 organization) private view {
        if (!ORGANIZATIONS.isAdmin(organization, msg.sender)) revert NotAnAdmin(organization, msg.sender);
    }

    function _challengeAt(uint256 id) private view returns (Challenge storage challenge) {
        challenge = _challenges[id];
        if (challenge.terms.validator == address(0)) revert UnknownChallenge(id);
    }
}
