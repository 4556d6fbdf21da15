from fjsp.cli.main import main

main()
