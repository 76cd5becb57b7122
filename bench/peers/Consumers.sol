// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The callback that every oracle is measured with: it checks its caller, writes one new slot and logs.
abstract contract Callback {
    address internal immutable ORACLE;
    mapping(bytes32 key => uint256) private _answers;

    event Answered(uint256 answer);

    constructor(address oracle) {
        ORACLE = oracle;
    }

    function _keep(bytes32 key, uint256 answer) internal {
        require(msg.sender == ORACLE);
        _answers[key] = answer;
        emit Answered(answer);
    }
}

contract OurReceiver is Callback {
    constructor(address oracle) Callback(oracle) {}

    function onValidationPassed(uint256, address claimer) external {
        _keep(bytes32(uint256(uint160(claimer))), 1);
    }
}

/// @notice The least that works: a request is only a log, and the listener's key is trusted with any result.
contract ListenerConsumer is Callback {
    event Asked(address indexed claimer);

    constructor(address listener) Callback(listener) {}

    function ask() external {
        emit Asked(msg.sender);
    }

    function answer(address claimer, uint256 passed) external {
        _keep(bytes32(uint256(uint160(claimer))), passed);
    }
}

interface IAirnodeRrp {
    function makeTemplateRequest(bytes32, address, address, address, bytes4, bytes calldata) external returns (bytes32);
}

/// @notice Asks by a template, which is Airnode's cheaper way. One address is its sponsor and its sponsor's wallet.
contract AirnodeConsumer is Callback {
    bytes32 private immutable TEMPLATE;
    address private immutable SPONSOR;

    constructor(address rrp, bytes32 template, address sponsor) Callback(rrp) {
        TEMPLATE = template;
        SPONSOR = sponsor;
    }

    function ask() external {
        bytes memory claimer = abi.encode(msg.sender);
        IAirnodeRrp(ORACLE).makeTemplateRequest(TEMPLATE, SPONSOR, SPONSOR, address(this), this.take.selector, claimer);
    }

    function take(bytes32 requestId, bytes calldata data) external {
        _keep(requestId, uint256(bytes32(data)));
    }
}

interface IFunctionsRouter {
    function sendRequest(uint64, bytes calldata, uint16, uint32, bytes32) external returns (bytes32);
}

/// @notice Takes its request already encoded, which is cheaper than building it on chain.
contract FunctionsConsumer is Callback {
    constructor(address router) Callback(router) {}

    function ask(uint64 subscription, bytes calldata request, bytes32 donId) external {
        IFunctionsRouter(ORACLE).sendRequest(subscription, request, 1, 100_000, donId);
    }

    function handleOracleFulfillment(bytes32 requestId, bytes calldata response, bytes calldata) external {
        _keep(requestId, uint256(bytes32(response)));
    }
}
