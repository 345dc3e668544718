from fea.cli.main import main

main()
