from railsat.cli.main import main

main()
