from dap_asp.cli.main import main

main()
