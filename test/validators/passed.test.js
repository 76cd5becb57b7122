import { id } from "ethers";
import { deployPlatform } from "../support/platform.js";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const passed = (validationId, options) => rule("passed", { validationId, ...options });
let platform, oracle, settled;

beforeAll(async () => {
  platform = await deployPlatform(scene.chain);
  oracle = platform.address;
  const validationId = await platform.challenge(id("a config"));
  const { requestId } = await platform.claim(validationId, scene.claimer);
  settled = await platform.submit([{ requestId, validationId, claimer: scene.claimer, outcome: "pass" }]);
});

test("counts the claimer's own pass, from the block in which it was settled", async () => {
  expect(await scene.outcome(passed(0), { oracle })).toBe("pass");
  expect(await scene.outcome(passed(0), { oracle, block: settled.blockNumber - 1 })).toBe("fail");
  expect(await scene.bothWays(passed(0), { oracle, claimer: NOBODY })).toEqual(["fail", "pass"]);
});

test("an instance that does not exist fails, also under not", async () => {
  expect(await scene.bothWays(passed(99), { oracle })).toEqual(["fail", "fail"]);
});

test("needs an oracle contract, from the request or from the config", async () => {
  expect(await scene.judge(passed(0))).toMatchObject({ outcome: "error", retry: false });
  expect(await scene.outcome(passed(0, { oracle }))).toBe("pass");
});

test("the newcomer example admits holders who have not won", async () => {
  const outcome = (claimer) => scene.outcome(example("newcomer", platform.token.target), { oracle, claimer });
  expect(await outcome(platform.owner.address)).toBe("pass");
  expect(await outcome(scene.claimer.address)).toBe("fail");
  expect(await outcome(NOBODY)).toBe("fail");
});
