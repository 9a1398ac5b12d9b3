import { testPackage } from './package/suite.js';

testPackage('npm pack');
