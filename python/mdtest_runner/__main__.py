from mdtest_runner.launcher import main

main()
