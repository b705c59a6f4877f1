from hfsbench.cli import main

main()
