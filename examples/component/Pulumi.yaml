name: hostkit-component
description: A component with a unit test that needs no engine and no account.
runtime: nodejs
