import { AbiCoder, hexlify, keccak256, randomBytes } from "ethers";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { example } from "../support/rules.js";
import { startWorld } from "../support/world.js";

const TIME_CONTROL = 3600;
const TYPES = ["uint256", "uint8[]", "uint8[]", "bytes32"];
const encode = (types, values) => AbiCoder.defaultAbiCoder().encode(types, values);
let world, game, id, config;

beforeAll(async () => {
  world = await startWorld();
  game = await world.chain.deploy("contracts/examples/BoardGame.sol", "BoardGame", [world.address, 0, TIME_CONTROL]);
  config = example("board-game", game.target);
  id = await world.offer(config, { reward: 5n });
});
afterAll(() => world?.stop());

async function newMatch() {
  const players = await Promise.all([world.chain.wallet(), world.chain.wallet()]);
  await world.chain.mined(game.createMatch(...players));
  return { matchId: await game.matchCount(), players };
}

/** Commits a set-up, and gives the input that reveals it. */
async function commit(player, matchId, coordinates = [0, 9, 63], pieceIds = [1, 2, 2]) {
  const values = [matchId, coordinates, pieceIds, hexlify(randomBytes(32))];
  await world.chain.mined(
    game.connect(player).commit(keccak256(encode(["address", ...TYPES], [player.address, ...values]))),
  );
  return encode(TYPES, values);
}

/** A match in which both players have committed. */
async function openMatch() {
  const { matchId, players } = await newMatch();
  return { matchId, players, reveals: [await commit(players[0], matchId), await commit(players[1], matchId)] };
}

const mineAfterDeadline = async (matchId, seconds = 1) =>
  world.chain.rpc("evm_mine", Number((await game.getMatch(matchId)).deadline) + seconds);
const refusal = (call) =>
  call.then(
    () => undefined,
    ({ revert }) => revert.name,
  );
const abortRefusal = (matchId) => refusal(game.abort.staticCall(matchId));

describe("while the oracle has yet to judge", () => {
  test("a player has one seat and one commitment, and a stranger has none", async () => {
    const { players } = await openMatch();
    const hash = randomBytes(32);
    expect(await refusal(game.connect(players[0]).commit.staticCall(hash))).toBe("AlreadyCommitted");
    expect(await refusal(game.commit.staticCall(hash))).toBe("NotSeated");
    expect(await refusal(game.createMatch.staticCall(players[0], world.owner))).toBe("AlreadySeated");
  });

  test("a match can be aborted after its time control and not before, once", async () => {
    const { matchId, players } = await newMatch();
    await commit(players[0], matchId);
    await mineAfterDeadline(matchId, 0);
    expect(await abortRefusal(matchId)).toBe("TimeControlRunning");
    await mineAfterDeadline(matchId);
    expect(await refusal(game.connect(players[1]).commit.staticCall(randomBytes(32)))).toBe("TooLate");
    await world.chain.mined(game.abort(matchId));
    expect((await game.getMatch(matchId)).aborted).toBe(true);
    expect(await abortRefusal(matchId)).toBe("NoOpenMatch");
  });

  test("reveals that were sent in time hold an abort back, and a late one does not", async () => {
    const [timely, late] = [await openMatch(), await openMatch()];
    for (const seat of [0, 1]) await world.claim(id, timely.players[seat], timely.reveals[seat]);
    await world.claim(id, late.players[0], late.reveals[0]);
    await mineAfterDeadline(late.matchId);
    await world.claim(id, late.players[1], late.reveals[1]);
    expect(await abortRefusal(timely.matchId)).toBe("RevealPending");
    expect(await abortRefusal(late.matchId)).toBeUndefined();
  });
});

describe("with the service running", () => {
  beforeAll(() => world.start());

  test("pays both players who reveal, and their match cannot be aborted", async () => {
    const { matchId, players } = await newMatch();
    const first = await commit(players[0], matchId);
    const inputs = [`matchId=${matchId}`, "coordinates=[7,8]", "pieceIds=[5,6]"].flatMap((pair) => ["--input", pair]);
    const env = { ORACLE_RPC_URL: world.chain.url, CLAIMER_PRIVATE_KEY: players[1].privateKey };
    const { json } = await runCli(["commit", tempFile("game.yaml", config), "--send", "--json", ...inputs], { env });

    await world.claim(id, players[0], first);
    await world.claim(id, players[1], encode(TYPES, [matchId, [7, 8], [5, 6], json.salt]));
    for (const player of players) {
      await world.reaches(id, player, "SUCCESS");
      expect(await world.token.balanceOf(player)).toBe(5n);
    }
    await mineAfterDeadline(matchId);
    expect(await abortRefusal(matchId)).toBe("BothRevealed");
  });

  test("a copied reveal and a late one earn nothing, and the match can then be aborted", async () => {
    const { matchId, players, reveals } = await openMatch();
    await world.claim(id, players[0], reveals[0]);
    await world.claim(id, players[1], reveals[0]);
    await world.reaches(id, players[0], "SUCCESS");
    await world.reaches(id, players[1], "FAIL");

    await mineAfterDeadline(matchId);
    await world.claim(id, players[1], reveals[1]);
    await world.reaches(id, players[1], "FAIL");
    await world.chain.mined(game.abort(matchId));
    expect(await world.token.balanceOf(players[1])).toBe(0n);
  });

  test("a reveal fails before the opponent has committed, and with more coordinates than pieces", async () => {
    const { matchId, players } = await newMatch();
    await world.claim(id, players[0], await commit(players[0], matchId));
    await world.reaches(id, players[0], "FAIL");
    await world.claim(id, players[1], await commit(players[1], matchId, [1, 2], [1]));
    await world.reaches(id, players[1], "FAIL");
    expect([await game.isLegal([1, 1], [1, 2]), await game.isLegal([64], [1])]).toEqual([false, false]);
  });
});
