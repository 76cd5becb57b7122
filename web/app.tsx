import {
  ActionIcon,
  Anchor,
  Badge,
  Container,
  Group,
  Text,
  useComputedColorScheme,
  useMantineColorScheme,
} from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Moon, Sun } from "lucide-react";
import { lazy, Suspense, useEffect, useRef } from "react";
import { Link, Route, Switch, useLocation } from "wouter";
import { ChallengePage } from "./claimer/challenge-page.js";
import { ChallengesPage } from "./claimer/challenges-page.js";
import { OperatorPage } from "./operator/operator-page.js";
import { CrashBoundary, Loaded, Loading, NotFound } from "./parts/states.js";
import { InfoContext, publicApi, useInfo } from "./service.js";
import { WalletButton, WalletDialog } from "./wallet/wallet-button.js";
import { WalletProvider } from "./wallet/wallet.js";

// Claimers are spared the editor's weight.
const Admin = lazy(async () => ({ default: (await import("./admin/admin.js")).Admin }));

const SECTIONS = [
  { href: "/", label: "Challenges", within: /^\/($|challenges)/ },
  { href: "/admin", label: "Admin", within: /^\/admin/ },
  { href: "/operator", label: "Operator", within: /^\/operator/ },
];

export function App() {
  const info = useQuery({ queryKey: ["info"], queryFn: publicApi.getInfo });
  if (!info.data) {
    return (
      <Container size="sm" py="xl">
        <Loaded query={info}>{() => null}</Loaded>
      </Container>
    );
  }
  return (
    <InfoContext value={info.data}>
      <WalletProvider>
        <WalletDialog>
          <a className="skip" href="#main">
            Skip to the content
          </a>
          <Header />
          <Pages />
          <Footer />
        </WalletDialog>
      </WalletProvider>
    </InfoContext>
  );
}

function Pages() {
  const [path] = useLocation();
  const main = useRef<HTMLDivElement>(null);
  const shown = useRef(path);
  // As after a page load: the keyboard and a screen reader start at the new page's top.
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <Container component="main" id="main" size={1200} tabIndex={-1} ref={main}>
      <CrashBoundary key={path.split("/")[1]}>
        <Suspense fallback={<Loading />}>
          <Switch>
            <Route path="/" component={ChallengesPage} />
            <Route path="/challenges" component={ChallengesPage} />
            <Route path="/challenges/:id">{({ id }) => <ChallengePage key={id} validationId={id} />}</Route>
            <Route path="/admin/*?">
              <Admin />
            </Route>
            <Route path="/operator" component={OperatorPage} />
            <Route component={NotFound} />
          </Switch>
        </Suspense>
      </CrashBoundary>
    </Container>
  );
}

function Header() {
  const [path] = useLocation();
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === "dark" ? "light" : "dark";
  return (
    <header className="header">
      <Container size={1200} className="header-row">
        <Link href="/" className="brand">
          <img src={document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href} alt="" width={26} height={26} />
          Validator Oracle
        </Link>
        <nav className="tabs" aria-label="Sections">
          {SECTIONS.map(({ href, label, within }) => (
            <Link key={href} href={href} aria-current={within.test(path) ? "page" : undefined}>
              {label}
            </Link>
          ))}
        </nav>
        <Group gap={6} wrap="nowrap">
          {useInfo().devWallet && (
            <Badge color="yellow" visibleFrom="sm">
              Test chain
            </Badge>
          )}
          <ActionIcon
            variant="subtle"
            color="gray"
            size="lg"
            aria-label={`Use the ${other} theme`}
            onClick={() => setColorScheme(other)}
          >
            {other === "dark" ? <Moon size={18} /> : <Sun size={18} />}
          </ActionIcon>
          <WalletButton />
        </Group>
      </Container>
    </header>
  );
}

function Footer() {
  const { version, chainName, chainId } = useInfo();
  return (
    <Container component="footer" size={1200} py="lg">
      <Group justify="space-between" gap="xs">
        <Text size="xs" c="dimmed">
          validator-oracle {version} · {chainName} ({chainId})
        </Text>
        <Anchor size="xs" c="dimmed" href="/openapi.json">
          OpenAPI document
        </Anchor>
      </Group>
    </Container>
  );
}
