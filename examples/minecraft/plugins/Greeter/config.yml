greeting: Welcome back
