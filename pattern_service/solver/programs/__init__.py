"""The linear and integer programs over flows in the network, which both strategies solve."""
