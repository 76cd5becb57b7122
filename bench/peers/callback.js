import { id } from "ethers";

export const CONSUMERS = "bench/peers/Consumers.sol";
export const ANSWERED = id("Answered(uint256)");

/** Whether a log shows that the shared callback has stored a pass. */
export const isPass = ({ topics, data }) => topics[0] === ANSWERED && Number(data) === 1;
